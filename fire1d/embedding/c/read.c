/* Reading the present state. */
#include <math.h>
#include <string.h>

#include "member.h"

enum { ANY_DEPTH = -1 };

static const struct unit {
    char name[8];
    double metres;
} UNITS[] = {LENGTH_UNITS};

const char *fire1d_text(const fire1d_member *member, int64_t index) {
    const char *text = PART(member, TEXTS, const char);
    while (index--) text += strlen(text) + 1;
    return text;
}

const char *fire1d_name(const fire1d_member *member) { return member ? fire1d_text(member, 0) : ""; }

static int is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/* A depth such as "30 mm" or "0.03", or else NaN. strtod would read the decimal mark of the host's locale. */
static double depth_in(const char *text) {
    enum { MOST_DIGITS = 30 };
    double digits = 0, divisor = 1;
    int count = 0;
    while (*text == ' ') text++;
    for (; is_digit(*text) && count < MOST_DIGITS; count++) digits = 10 * digits + (*text++ - '0');
    if (*text == '.')
        for (text++; is_digit(*text) && count < MOST_DIGITS; count++, divisor *= 10)
            digits = 10 * digits + (*text++ - '0');
    while (*text == ' ') text++;
    for (size_t unit = 0; count && unit < sizeof UNITS / sizeof *UNITS; unit++)
        if (!strcmp(text, UNITS[unit].name)) return digits / divisor * UNITS[unit].metres;
    return NAN;
}

static int check_depth(fire1d_member *member, double depth) {
    if (isfinite(depth) && depth >= 0 && depth <= ABOUT(member)->deepest) return FIRE1D_OK;
    return fire1d_refuse(member, FIRE1D_BAD_VALUE, "at: got %g m, but the stack is %g m deep; give a depth within it",
                         depth, ABOUT(member)->deepest);
}

int fire1d_find(fire1d_member *member, const char *at, fire1d_place *place) {
    if (!member || !at || !place) return FIRE1D_NULL;
    const char *const first = fire1d_text(member, 1 + RUN(member)->layers), *name = first;
    const size_t count = member->sizes[PART_PLACES] / sizeof(int64_t);
    for (size_t index = 0; index < count; index++, name += strlen(name) + 1)
        if (!strcmp(at, name)) {
            *place = (fire1d_place){(int)PART(member, PLACES, int64_t)[index], 0};
            return FIRE1D_OK;
        }
    const double depth = depth_in(at);
    if (isnan(depth)) /* The next text lists the places. */
        return fire1d_refuse(member, FIRE1D_BAD_NAME, "at: got \"%.80s\"; give a depth such as \"30 mm\", or one of %s",
                             at, name);
    const int status = check_depth(member, depth);
    if (!status) *place = (fire1d_place){ANY_DEPTH, depth};
    return status;
}

int fire1d_read(fire1d_member *member, fire1d_place place, double *celsius) {
    if (!member || !celsius) return FIRE1D_NULL;
    const int64_t watches = RUN(member)->watches;
    if (place.watch >= 0 && place.watch < watches) {
        *celsius = frame_of(member, member->present)[FRAME_READINGS + place.watch];
        return FIRE1D_OK;
    }
    if (place.watch != ANY_DEPTH)
        return fire1d_refuse(member, FIRE1D_BAD_VALUE, "place: is none of this member's; get one from fire1d_find");
    const int status = check_depth(member, place.depth);
    if (status) return status;
    struct watch *spare = PART(member, WATCHES, struct watch) + watches;
    spare->depth = place.depth;
    fire1d_run(member, PROBE, member->present);
    *celsius = spare->c0;
    return FIRE1D_OK;
}

int fire1d_temperature(fire1d_member *member, const char *at, double *celsius) {
    fire1d_place place;
    const int status = fire1d_find(member, at, &place);
    return status ? status : fire1d_read(member, place, celsius);
}

int fire1d_profile(fire1d_member *member, int swollen, int room, double *depths, double *celsius, int *count) {
    if (!member || !count || (room && !(depths && celsius))) return FIRE1D_NULL;
    fire1d_run(member, PROFILE, member->present);
    const double *rows = PART(member, TRACE, double);
    *count = (int)*rows++;
    if (room && room < *count)
        return fire1d_refuse(member, FIRE1D_BAD_VALUE, "room: got %d; the profile has %d nodes", room, *count);
    for (int index = 0; room && index < *count; index++, rows += PROFILE_WIDTH) {
        depths[index] = rows[swollen ? PROFILE_POSITION : PROFILE_DEPTH];
        celsius[index] = rows[PROFILE_TEMPERATURE];
    }
    return FIRE1D_OK;
}

int fire1d_time(const fire1d_member *member, double *seconds) {
    if (!member || !seconds) return FIRE1D_NULL;
    *seconds = state_of(member, member->present)[TIME];
    return FIRE1D_OK;
}

int fire1d_event_time(fire1d_member *member, const char *event, double *seconds) {
    if (!member || !event || !seconds) return FIRE1D_NULL;
    const int64_t first = 2 + RUN(member)->layers + (int64_t)(member->sizes[PART_PLACES] / sizeof(int64_t));
    for (int64_t index = 0; index < RUN(member)->events; index++)
        if (!strcmp(event, fire1d_text(member, first + index))) {
            const double time = state_of(member, member->present)[ABOUT(member)->events_at + index];
            *seconds = isfinite(time) ? time : -1;
            return FIRE1D_OK;
        }
    return fire1d_refuse(member, FIRE1D_BAD_NAME, "event: got \"%.80s\", which is none of this member's", event);
}

int fire1d_energy(const fire1d_member *member, double heats[5]) {
    if (!member || !heats) return FIRE1D_NULL;
    memcpy(heats, state_of(member, member->present) + FRONT_HEAT, 5 * sizeof(double));
    return FIRE1D_OK;
}

int fire1d_warnings(const fire1d_member *member, int *warnings) {
    if (!member || !warnings) return FIRE1D_NULL;
    *warnings = (int)frame_of(member, member->present)[FRAME_WARNINGS];
    return FIRE1D_OK;
}
