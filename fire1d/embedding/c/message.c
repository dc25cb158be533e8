/* What each status means. */
#include <stdarg.h>
#include <stdio.h>

#include "member.h"

int fire1d_refuse(fire1d_member *member, int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(member->message, sizeof member->message, format, arguments);
    va_end(arguments);
    return member->status = status;
}

const char *fire1d_message(const fire1d_member *member, int status) {
    if (member && status && status == member->status) return member->message;
    switch (status) {
    case FIRE1D_OK: return "no error";
    case FIRE1D_NULL: return "a pointer is null; check that the member was opened, and every argument";
    case FIRE1D_NO_FILE: return "the file cannot be read; check its path and its permissions";
    case FIRE1D_DAMAGED: return "the file is cut short or edited, or is none that `fire1d prepare` wrote; prepare it anew";
    case FIRE1D_OTHER_RELEASE:
        return "the file is of another release; with the fire1d that built this library (" RELEASE
               "), run `fire1d prepare OLD.f1m --output NEW.f1m`";
    case FIRE1D_WRONG_COUNT: return "the file holds another number of members; use fire1d_count and fire1d_open_many";
    case FIRE1D_NO_MEMORY: return "there is not enough memory; open fewer members";
    case FIRE1D_BAD_NAME: return "no input, place, face or event has that name";
    case FIRE1D_BAD_VALUE: return "a value is out of its range";
    case FIRE1D_BAD_STATE: return "the state is damaged, or is of another member or release; restore another";
    case FIRE1D_FAILED: return "the step cannot be taken";
    default: return "that is no status of fire1d";
    }
}
