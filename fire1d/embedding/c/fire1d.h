/* fire1d: one-dimensional heat conduction in fire, for hosts in C and C++.
 *
 * Temperatures are in degrees Celsius, and all else in SI. Each int is a status, which is 0 on success. A call that
 * fails leaves the member as it was. Different members may be used in different threads at once; one member may not.
 * Only fire1d_open, fire1d_open_many, fire1d_count and fire1d_copy allocate.
 */
#ifndef FIRE1D_H
#define FIRE1D_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fire1d_member fire1d_member;

/* A place, as fire1d_find gives it. It holds for that member and its copies. */
typedef struct fire1d_place {
    int watch;
    double depth;
} fire1d_place;

enum fire1d_status {
    FIRE1D_OK = 0,
    FIRE1D_NULL = 1,          /* A pointer is null */
    FIRE1D_NO_FILE = 2,       /* The file cannot be read */
    FIRE1D_DAMAGED = 3,       /* The file is cut short or edited, or fire1d did not write it */
    FIRE1D_OTHER_RELEASE = 4, /* The file must be prepared again */
    FIRE1D_WRONG_COUNT = 5,   /* The file holds another number of members */
    FIRE1D_NO_MEMORY = 6,
    FIRE1D_BAD_NAME = 7,  /* Of an input, a place, a face or an event */
    FIRE1D_BAD_VALUE = 8, /* Of an input, a step or a size */
    FIRE1D_BAD_STATE = 9, /* The buffer is damaged, or is another member's */
    FIRE1D_FAILED = 10    /* The step cannot be taken */
};

enum fire1d_warning {
    FIRE1D_OUT_OF_RANGE = 1,       /* A material has left the range of its source */
    FIRE1D_TOO_SUDDEN = 2,         /* The fire has changed faster than the member's resolution allows for */
    FIRE1D_STANDARD_FIRE_ONLY = 4, /* The host drives a material whose properties hold for the standard fire only */
    FIRE1D_STOPPED = 8             /* An event has stopped the member, which stays as it was then */
};

/* What a status means, and what to do. With the member of the call that failed it has the details; it may be null.
 * The text lasts until that member's next call. */
const char *fire1d_message(const fire1d_member *member, int status);

/* Open a file that `fire1d prepare` wrote, and that holds one member. On failure *member is null. */
int fire1d_open(const char *path, fire1d_member **member);
/* The number of members in a file. */
int fire1d_count(const char *path, int *count);
/* Open all `count` members of a file, in their order. On failure all are null. */
int fire1d_open_many(const char *path, int count, fire1d_member **members);
/* Another member, in the same state and with the same kept one. */
int fire1d_copy(const fire1d_member *member, fire1d_member **copy);
void fire1d_close(fire1d_member *member);
/* The name under which it was prepared. */
const char *fire1d_name(const fire1d_member *member);

/* Give an input's value at the end of the next step; it is linear from its value at the start. The inputs are "front",
 * "front_incident_flux", "front_h", and the same for "rear". One that has never been given follows the model, and one
 * that was given before is held. */
int fire1d_set(fire1d_member *member, const char *input, double value);
/* Advance by dt. After a failure the inputs are still set. */
int fire1d_advance(fire1d_member *member, double dt);
/* Advance all of these members, or none. After a failure *failed is the index of the one at fault; it may be null. */
int fire1d_advance_many(int count, fire1d_member *const *members, double dt, int *failed);
/* Keep this state, with any inputs that are set. A member opens with its first state kept. */
int fire1d_commit(fire1d_member *member);
/* Go back to the last one kept. */
int fire1d_revert(fire1d_member *member);

int fire1d_time(const fire1d_member *member, double *seconds);
/* `at` is "front", "rear", a lumped layer, a probe, "layer.front", "layer.rear", "layer.mean", or a depth: "30 mm". */
int fire1d_temperature(fire1d_member *member, const char *at, double *celsius);
/* The same in two parts, so that the name is looked up once. */
int fire1d_find(fire1d_member *member, const char *at, fire1d_place *place);
int fire1d_read(fire1d_member *member, fire1d_place place, double *celsius);
/* The nodes of the layers that are still in place. *count is their number, which never grows; with no room, that is
 * all that is given. Depths are those before any swelling, or the present positions if `swollen` is not 0. */
int fire1d_profile(fire1d_member *member, int swollen, int room, double *depths, double *celsius, int *count);
/* The heat that came in through "front" or "rear" over the last step, in J per m2 of the original front face. */
int fire1d_absorbed(fire1d_member *member, const char *face, double *heat);
/* How that changes with the driving value that the last step gave that face. It costs two steps. */
int fire1d_absorbed_derivative(fire1d_member *member, const char *face, double *derivative);
/* When one of the model's events happened, in s; or -1 if it has not. */
int fire1d_event_time(fire1d_member *member, const char *event, double *seconds);
/* Since time 0, in J/m2: in at the front, in at the rear, stored, carried off, and generated. */
int fire1d_energy(const fire1d_member *member, double heats[5]);
/* The sum of each fire1d_warning that the steps up to this state have drawn. Look at it at the end of a run. */
int fire1d_warnings(const fire1d_member *member, int *warnings);

/* The state as bytes, for a restart of the same prepared member. Restoring it also keeps it. */
int fire1d_state_size(const fire1d_member *member, size_t *size);
int fire1d_save_state(fire1d_member *member, void *buffer, size_t size);
int fire1d_restore_state(fire1d_member *member, const void *buffer, size_t size);

#ifdef __cplusplus
}
#endif
#endif
