/* Inputs, and steps. */
#include <math.h>
#include <string.h>

#include "member.h"

static const char INPUTS[DRIVES][24] = {INPUT_NAMES};
static const char CAUSES[][MESSAGE_SIZE] = {FAILURE_CAUSES};

int fire1d_set(fire1d_member *member, const char *input, double value) {
    if (!member || !input) return FIRE1D_NULL;
    int index = 0;
    while (index < DRIVES && strcmp(input, INPUTS[index])) index++;
    if (index == DRIVES)
        return fire1d_refuse(member, FIRE1D_BAD_NAME, "input: got \"%.80s\"; choose from " INPUT_LIST, input);
    const double least = ABOUT(member)->least[index], most = ABOUT(member)->most[index];
    if (least > most)
        return fire1d_refuse(member, FIRE1D_BAD_NAME,
                             "%s: means nothing to this face; leave it out, or prepare another boundary", input);
    if (!isfinite(value) || value < least || value > most)
        return fire1d_refuse(member, FIRE1D_BAD_VALUE, "%s: got %g; give from %g to %g", input, value, least, most);
    member->inputs[index] = value;
    return FIRE1D_OK;
}

int fire1d_face(fire1d_member *member, const char *face) {
    for (int input = 0; input < DRIVES; input += DRIVES_PER_FACE)
        if (!strcmp(face, INPUTS[input])) return input;
    fire1d_refuse(member, FIRE1D_BAD_NAME, "face: got \"%.80s\"; choose from front, rear", face);
    return -1;
}

/* Whether one of the model's own formulas is in use, which were sampled only so far. */
static int follows_a_formula(const fire1d_member *member) {
    const double *hosted = state_of(member, member->present) + STATE_HEAD;
    for (int input = 0; input < DRIVES; input++)
        if (ABOUT(member)->formulas[input] && isnan(member->inputs[input]) && !hosted[DRIVE_STATE * input]) return 1;
    return ABOUT(member)->formulas[DRIVES] != 0;
}

/* Step from a frame into the free one, under the inputs that the kernel has been given. */
static int step(fire1d_member *member, int from, double end) {
    *PART(member, TIMES, double) = *PART(member, DUE, double) = end;
    const int64_t flags = fire1d_run(member, STEP, from);
    const struct run *run = RUN(member);
    if (flags & (FAILED | PAST_A_LAW))
        return fire1d_refuse(member, FIRE1D_FAILED, "the step stopped at %g s, in %s: %s", run->time,
                             fire1d_text(member, 1 + run->trouble_layer), CAUSES[run->status]);
    int warnings = (int)frame_of(member, from)[FRAME_WARNINGS];
    if (flags & OUT_OF_RANGE) warnings |= FIRE1D_OUT_OF_RANGE;
    if (flags & TOO_SUDDEN) warnings |= FIRE1D_TOO_SUDDEN;
    if (flags & AT_A_STOP) warnings |= FIRE1D_STOPPED;
    for (int input = 0; ABOUT(member)->standard_fire_only && input < DRIVES; input++)
        if (!isnan(member->inputs[input])) warnings |= FIRE1D_STANDARD_FIRE_ONLY;
    frame_of(member, member->written)[FRAME_WARNINGS] = warnings;
    return FIRE1D_OK;
}

static int try_step(fire1d_member *member, double dt) {
    if (!member) return FIRE1D_NULL;
    if (!isfinite(dt) || dt <= 0 || dt > LONGEST_STEP)
        return fire1d_refuse(member, FIRE1D_BAD_VALUE, "dt: got %g; give more than 0, and at most %g s", dt,
                             LONGEST_STEP);
    const double time = state_of(member, member->present)[TIME], end = time + dt, horizon = ABOUT(member)->horizon;
    if (end == time)
        return fire1d_refuse(member, FIRE1D_BAD_VALUE,
                             "dt: got %g s, which is lost in rounding at %g s; give a longer step", dt, time);
    if (end > horizon && follows_a_formula(member))
        return fire1d_refuse(member, FIRE1D_FAILED,
                             "the model's own fire is known up to %g s; prepare it with a longer duration", horizon);
    memcpy(member->parts[PART_INPUTS], member->inputs, sizeof member->inputs);
    return step(member, member->present, end);
}

static void keep_step(fire1d_member *member) {
    if (member->written == NO_FRAME) return; /* It was listed twice. */
    member->before = member->present;
    member->present = member->written;
    member->written = NO_FRAME;
    memcpy(member->last_inputs, member->inputs, sizeof member->inputs);
    for (int input = 0; input < DRIVES; input++) member->inputs[input] = NAN;
}

int fire1d_advance_many(int count, fire1d_member *const *members, double dt, int *failed) {
    if (failed) *failed = -1;
    if (count < 0) return FIRE1D_BAD_VALUE;
    if (count && !members) return FIRE1D_NULL;
    for (int index = 0; index < count; index++) {
        const int status = try_step(members[index], dt);
        if (status && failed) *failed = index;
        if (status) return status;
    }
    for (int index = 0; index < count; index++) keep_step(members[index]);
    return FIRE1D_OK;
}

int fire1d_advance(fire1d_member *member, double dt) { return fire1d_advance_many(1, &member, dt, NULL); }

static int step_heat(int input) { return input ? REAR_STEP : FRONT_STEP; }

int fire1d_absorbed(fire1d_member *member, const char *face, double *heat) {
    if (!member || !face || !heat) return FIRE1D_NULL;
    const int input = fire1d_face(member, face);
    if (input < 0) return FIRE1D_BAD_NAME;
    *heat = state_of(member, member->present)[step_heat(input)];
    return FIRE1D_OK;
}

int fire1d_absorbed_derivative(fire1d_member *member, const char *face, double *derivative) {
    if (!member || !face || !derivative) return FIRE1D_NULL;
    const int input = fire1d_face(member, face);
    if (input < 0) return FIRE1D_BAD_NAME;
    if (member->before == NO_FRAME || isnan(member->last_inputs[input]))
        return fire1d_refuse(member, FIRE1D_BAD_VALUE,
                             "face: the last step was given no %s value; set one, and advance first", face);
    double heats[2];
    for (int side = 0; side < 2; side++) {
        double *inputs = memcpy(member->parts[PART_INPUTS], member->last_inputs, sizeof member->inputs);
        inputs[input] += side ? -NUDGE : NUDGE;
        const int status = step(member, member->before, state_of(member, member->present)[TIME]);
        if (status) return status;
        heats[side] = state_of(member, member->written)[step_heat(input)];
    }
    *derivative = (heats[0] - heats[1]) / (2 * NUDGE);
    return FIRE1D_OK;
}
