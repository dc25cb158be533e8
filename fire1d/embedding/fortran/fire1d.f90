! fire1d: one-dimensional heat conduction in fire, for hosts in Fortran. fire1d.h describes each call.
!
! Each function returns a status, which is 0 on success. Trailing blanks in a name or a path are ignored.
! No function here returns text of a deferred length, since gfortran keeps such a length where threads share it.
module fire1d
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_int, c_int8_t, c_loc, c_null_char, &
                                         c_null_ptr, c_ptr, c_size_t
  implicit none
  private

  type, public :: fire1d_member
    type(c_ptr), private :: handle = c_null_ptr
  end type

  type, public, bind(c) :: fire1d_place
    integer(c_int) :: watch = -2
    real(c_double) :: depth = 0
  end type

  integer, parameter, public :: FIRE1D_OK = 0, FIRE1D_NULL = 1, FIRE1D_NO_FILE = 2, FIRE1D_DAMAGED = 3, &
    FIRE1D_OTHER_RELEASE = 4, FIRE1D_WRONG_COUNT = 5, FIRE1D_NO_MEMORY = 6, FIRE1D_BAD_NAME = 7, &
    FIRE1D_BAD_VALUE = 8, FIRE1D_BAD_STATE = 9, FIRE1D_FAILED = 10
  integer, parameter, public :: FIRE1D_OUT_OF_RANGE = 1, FIRE1D_TOO_SUDDEN = 2, FIRE1D_STANDARD_FIRE_ONLY = 4, &
    FIRE1D_STOPPED = 8
  integer, parameter :: TEXT_LENGTH = 400, NAME_LENGTH = 512

  public :: fire1d_message, fire1d_open, fire1d_open_many, fire1d_copy, fire1d_close, fire1d_name, fire1d_set, &
    fire1d_advance, fire1d_advance_many, fire1d_commit, fire1d_revert, fire1d_time, fire1d_temperature, fire1d_find, &
    fire1d_read, fire1d_profile, fire1d_absorbed, fire1d_absorbed_derivative, fire1d_energy, fire1d_warnings, &
    fire1d_event_time, fire1d_save_state, fire1d_restore_state

  abstract interface
    integer(c_int) function of_member(member) bind(c)
      import
      type(c_ptr), value :: member
    end function
    integer(c_int) function by_name(member, name, found) bind(c)
      import
      type(c_ptr), value :: member
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: found
    end function
  end interface
  procedure(of_member), bind(c, name="fire1d_commit") :: c_commit
  procedure(of_member), bind(c, name="fire1d_revert") :: c_revert
  procedure(by_name), bind(c, name="fire1d_temperature") :: c_temperature
  procedure(by_name), bind(c, name="fire1d_absorbed") :: c_absorbed
  procedure(by_name), bind(c, name="fire1d_absorbed_derivative") :: c_absorbed_derivative
  procedure(by_name), bind(c, name="fire1d_event_time") :: c_event_time

  interface
    type(c_ptr) function c_message(member, status) bind(c, name="fire1d_message")
      import
      type(c_ptr), value :: member
      integer(c_int), value :: status
    end function
    type(c_ptr) function c_name(member) bind(c, name="fire1d_name")
      import
      type(c_ptr), value :: member
    end function
    integer(c_int) function c_count(path, count) bind(c, name="fire1d_count")
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), intent(out) :: count
    end function
    integer(c_int) function c_open_many(path, count, members) bind(c, name="fire1d_open_many")
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: count
      type(c_ptr), intent(out) :: members(*)
    end function
    integer(c_int) function c_copy(member, copy) bind(c, name="fire1d_copy")
      import
      type(c_ptr), value :: member
      type(c_ptr), intent(out) :: copy
    end function
    subroutine c_close(member) bind(c, name="fire1d_close")
      import
      type(c_ptr), value :: member
    end subroutine
    integer(c_int) function c_set(member, input, given) bind(c, name="fire1d_set")
      import
      type(c_ptr), value :: member
      character(kind=c_char), intent(in) :: input(*)
      real(c_double), value :: given
    end function
    integer(c_int) function c_advance_many(count, members, dt, failed) bind(c, name="fire1d_advance_many")
      import
      integer(c_int), value :: count
      type(c_ptr), intent(in) :: members(*)
      real(c_double), value :: dt
      integer(c_int), intent(out) :: failed
    end function
    integer(c_int) function c_time(member, seconds) bind(c, name="fire1d_time")
      import
      type(c_ptr), value :: member
      real(c_double), intent(inout) :: seconds
    end function
    integer(c_int) function c_find(member, at, place) bind(c, name="fire1d_find")
      import
      type(c_ptr), value :: member
      character(kind=c_char), intent(in) :: at(*)
      type(fire1d_place), intent(inout) :: place
    end function
    integer(c_int) function c_read(member, place, celsius) bind(c, name="fire1d_read")
      import
      type(c_ptr), value :: member
      type(fire1d_place), value :: place
      real(c_double), intent(inout) :: celsius
    end function
    integer(c_int) function c_profile(member, swollen, room, depths, celsius, count) bind(c, name="fire1d_profile")
      import
      type(c_ptr), value :: member
      integer(c_int), value :: swollen, room
      real(c_double), intent(inout) :: depths(*), celsius(*)
      integer(c_int), intent(inout) :: count
    end function
    integer(c_int) function c_energy(member, heats) bind(c, name="fire1d_energy")
      import
      type(c_ptr), value :: member
      real(c_double), intent(inout) :: heats(5)
    end function
    integer(c_int) function c_warnings(member, warnings) bind(c, name="fire1d_warnings")
      import
      type(c_ptr), value :: member
      integer(c_int), intent(inout) :: warnings
    end function
    integer(c_int) function c_state_size(member, bytes) bind(c, name="fire1d_state_size")
      import
      type(c_ptr), value :: member
      integer(c_size_t), intent(inout) :: bytes
    end function
    integer(c_int) function c_save_state(member, buffer, bytes) bind(c, name="fire1d_save_state")
      import
      type(c_ptr), value :: member
      integer(c_int8_t), intent(inout) :: buffer(*)
      integer(c_size_t), value :: bytes
    end function
    integer(c_int) function c_restore_state(member, buffer, bytes) bind(c, name="fire1d_restore_state")
      import
      type(c_ptr), value :: member
      integer(c_int8_t), intent(in) :: buffer(*)
      integer(c_size_t), value :: bytes
    end function
  end interface

contains

  ! A name for C, with no allocation. One that is cut is longer than any that a member has.
  pure function terminated(name)
    character(*), intent(in) :: name
    character(NAME_LENGTH, c_char) :: terminated
    integer :: length
    length = min(len_trim(name), NAME_LENGTH - 1)
    terminated(:length) = name(:length)
    terminated(length + 1:length + 1) = c_null_char
  end function

  function text_at(address) result(text)
    type(c_ptr), intent(in) :: address
    character(TEXT_LENGTH) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(address, letters, [TEXT_LENGTH])
    text = ""
    do i = 1, TEXT_LENGTH
      if (letters(i) == c_null_char) exit
      text(i:i) = letters(i)
    end do
  end function

  character(TEXT_LENGTH) function fire1d_message(member, status)
    type(fire1d_member), intent(in) :: member
    integer, intent(in) :: status
    fire1d_message = text_at(c_message(member%handle, int(status, c_int)))
  end function

  character(TEXT_LENGTH) function fire1d_name(member)
    type(fire1d_member), intent(in) :: member
    fire1d_name = text_at(c_name(member%handle))
  end function

  integer function fire1d_open(path, member) result(status)
    character(*), intent(in) :: path
    type(fire1d_member), intent(out) :: member
    type(c_ptr) :: handles(1)
    status = c_open_many(trim(path)//c_null_char, 1_c_int, handles)
    member%handle = handles(1)
  end function

  ! After a failure there are no members.
  integer function fire1d_open_many(path, members) result(status)
    character(*), intent(in) :: path
    type(fire1d_member), allocatable, intent(out) :: members(:)
    type(c_ptr), allocatable :: handles(:)
    integer(c_int) :: count
    integer :: i
    status = c_count(trim(path)//c_null_char, count)
    allocate (handles(count))
    if (status == FIRE1D_OK) status = c_open_many(trim(path)//c_null_char, count, handles)
    allocate (members(merge(count, 0_c_int, status == FIRE1D_OK)))
    do i = 1, size(members)
      members(i)%handle = handles(i)
    end do
  end function

  integer function fire1d_copy(member, copy) result(status)
    type(fire1d_member), intent(in) :: member
    type(fire1d_member), intent(out) :: copy
    status = c_copy(member%handle, copy%handle)
  end function

  impure elemental subroutine fire1d_close(member)
    type(fire1d_member), intent(inout) :: member
    call c_close(member%handle)
    member%handle = c_null_ptr
  end subroutine

  integer function fire1d_set(member, input, given) result(status)
    type(fire1d_member), intent(in) :: member
    character(*), intent(in) :: input
    real(c_double), intent(in) :: given
    status = c_set(member%handle, terminated(input), given)
  end function

  integer function fire1d_advance(member, dt) result(status)
    type(fire1d_member), intent(in) :: member
    real(c_double), intent(in) :: dt
    type(c_ptr) :: handles(1)
    integer(c_int) :: failed
    handles(1) = member%handle
    status = c_advance_many(1_c_int, handles, dt, failed)
  end function

  ! `failed` counts from 1, and is 0 if no member is at fault.
  integer function fire1d_advance_many(members, dt, failed) result(status)
    type(fire1d_member), intent(in), target, contiguous :: members(:)
    real(c_double), intent(in) :: dt
    integer, intent(out), optional :: failed
    type(c_ptr), pointer, contiguous :: handles(:)
    integer(c_int) :: index
    status = FIRE1D_OK
    index = -1
    if (size(members) > 0) then
      ! A member is its handle and no more, so the array is passed as it lies.
      call c_f_pointer(c_loc(members), handles, [size(members)])
      status = c_advance_many(size(members, kind=c_int), handles, dt, index)
    end if
    if (present(failed)) failed = index + 1
  end function

  integer function fire1d_commit(member) result(status)
    type(fire1d_member), intent(in) :: member
    status = c_commit(member%handle)
  end function

  integer function fire1d_revert(member) result(status)
    type(fire1d_member), intent(in) :: member
    status = c_revert(member%handle)
  end function

  integer function fire1d_time(member, seconds) result(status)
    type(fire1d_member), intent(in) :: member
    real(c_double), intent(inout) :: seconds
    status = c_time(member%handle, seconds)
  end function

  integer function fire1d_temperature(member, at, celsius) result(status)
    type(fire1d_member), intent(in) :: member
    character(*), intent(in) :: at
    real(c_double), intent(inout) :: celsius
    status = c_temperature(member%handle, terminated(at), celsius)
  end function

  integer function fire1d_find(member, at, place) result(status)
    type(fire1d_member), intent(in) :: member
    character(*), intent(in) :: at
    type(fire1d_place), intent(inout) :: place
    status = c_find(member%handle, terminated(at), place)
  end function

  integer function fire1d_read(member, place, celsius) result(status)
    type(fire1d_member), intent(in) :: member
    type(fire1d_place), intent(in) :: place
    real(c_double), intent(inout) :: celsius
    status = c_read(member%handle, place, celsius)
  end function

  integer function fire1d_profile(member, swollen, depths, celsius) result(status)
    type(fire1d_member), intent(in) :: member
    logical, intent(in) :: swollen
    real(c_double), allocatable, intent(out) :: depths(:), celsius(:)
    real(c_double) :: no_depths(1), no_celsius(1)
    integer(c_int) :: count, room
    room = 0
    count = 0
    status = c_profile(member%handle, 0_c_int, 0_c_int, no_depths, no_celsius, room)
    allocate (depths(room), celsius(room))
    if (room > 0) status = c_profile(member%handle, merge(1_c_int, 0_c_int, swollen), room, depths, celsius, count)
  end function

  integer function fire1d_absorbed(member, face, heat) result(status)
    type(fire1d_member), intent(in) :: member
    character(*), intent(in) :: face
    real(c_double), intent(inout) :: heat
    status = c_absorbed(member%handle, terminated(face), heat)
  end function

  integer function fire1d_absorbed_derivative(member, face, derivative) result(status)
    type(fire1d_member), intent(in) :: member
    character(*), intent(in) :: face
    real(c_double), intent(inout) :: derivative
    status = c_absorbed_derivative(member%handle, terminated(face), derivative)
  end function

  integer function fire1d_event_time(member, event, seconds) result(status)
    type(fire1d_member), intent(in) :: member
    character(*), intent(in) :: event
    real(c_double), intent(inout) :: seconds
    status = c_event_time(member%handle, terminated(event), seconds)
  end function

  integer function fire1d_energy(member, heats) result(status)
    type(fire1d_member), intent(in) :: member
    real(c_double), intent(inout) :: heats(5)
    status = c_energy(member%handle, heats)
  end function

  integer function fire1d_warnings(member, warnings) result(status)
    type(fire1d_member), intent(in) :: member
    integer, intent(out) :: warnings
    integer(c_int) :: found
    found = 0
    status = c_warnings(member%handle, found)
    warnings = found
  end function

  integer function fire1d_save_state(member, buffer) result(status)
    type(fire1d_member), intent(in) :: member
    integer(c_int8_t), allocatable, intent(out) :: buffer(:)
    integer(c_size_t) :: bytes
    bytes = 0
    status = c_state_size(member%handle, bytes)
    allocate (buffer(bytes))
    if (status == FIRE1D_OK) status = c_save_state(member%handle, buffer, bytes)
  end function

  integer function fire1d_restore_state(member, buffer) result(status)
    type(fire1d_member), intent(in) :: member
    integer(c_int8_t), intent(in), contiguous :: buffer(:)
    status = c_restore_state(member%handle, buffer, size(buffer, kind=c_size_t))
  end function

end module
