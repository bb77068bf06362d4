/* Runs the eight threads of a team side by side, each on a stack of its own, as a warp does. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/* Returns when `body` has returned in every member. */
void ss_team_run(void (*body)(void *user, int member), void *user);

/* Both wait for the whole team, and refuse a team whose members do not all make the same call. */
void ss_team_wait(void);
float ss_team_shuffle(float value, int from_member);
/* Refuses a warp mask that names other threads than the team of this one. */
void ss_team_check_mask(unsigned mask, unsigned thread);

#ifdef __cplusplus
}
#endif
