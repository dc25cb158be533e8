! Every call of the module that the example host leaves out. It prints what it reads, for Python to judge.
program calls
  use, intrinsic :: iso_fortran_env, only: real64
  use fire1d
  implicit none
  type(fire1d_member) :: member, copy
  type(fire1d_place) :: place
  real(real64), allocatable :: depths(:), profile(:)
  real(real64) :: time, celsius, heat, derivative, heats(5), hot
  integer :: warnings

  call check(fire1d_open("one.f1m   ", member))
  call check(fire1d_set(member, "front", 500.0_real64))
  call check(fire1d_advance(member, 60.0_real64))
  call check(fire1d_commit(member))
  call check(fire1d_advance(member, 600.0_real64))
  call check(fire1d_revert(member))
  call check(fire1d_copy(member, copy))
  call fire1d_close(member)
  if (fire1d_time(member, time) /= FIRE1D_NULL) error stop "a closed member answers"
  call check(fire1d_set(copy, "front", 900.0_real64))
  call check(fire1d_advance(copy, 120.0_real64))
  call check(fire1d_time(copy, time))
  call check(fire1d_find(copy, "5 mm", place))
  call check(fire1d_read(copy, place, celsius))
  call check(fire1d_absorbed(copy, "front", heat))
  call check(fire1d_absorbed_derivative(copy, "front", derivative))
  call check(fire1d_energy(copy, heats))
  call check(fire1d_warnings(copy, warnings))
  call check(fire1d_profile(copy, .false., depths, profile))
  call check(fire1d_event_time(copy, "hot", hot))
  print *, time, celsius, heat, derivative, heats(3), warnings, size(depths), depths(size(depths)), profile(1), hot
  call fire1d_close(copy)

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status /= FIRE1D_OK) error stop 1
  end subroutine

end program
