/* The checked longjmp forbids a change of stack. */
#undef _FORTIFY_SOURCE
#include "tests/cuda/stand_in_team.h"

#include "kernels/cuda/grid.h"
#include "tests/cuda/stand_in.h"

#include <setjmp.h>
#include <ucontext.h>

#define STACK_BYTES (256 << 10)

typedef enum { AT_END, AT_BARRIER, AT_SHUFFLE } Stop;

/* Member 0 runs on the caller's stack. The driver's lock guards all of this. */
static struct {
    jmp_buf places[SS_TEAM_THREADS];
    float offered[2][SS_TEAM_THREADS];
    int running, round;
    Stop stop;
    bool has_stacks;
    void (*body)(void *user, int member);
    void *user;
} team;

/* Each member runs on to its next stop, and then the next member does. swapcontext would make a system call.
 */
static void stop_at(Stop stop)
{
    ss_require(team.body != NULL, "a kernel that is no team waits for other threads");
    if (team.running == 0) {
        team.stop = stop;
    }
    ss_require(stop == team.stop, "the threads of a team took different ways");
    if (!_setjmp(team.places[team.running])) {
        team.running = (team.running + 1) % SS_TEAM_THREADS;
        team.round ^= team.running == 0;
        _longjmp(team.places[team.running], 1);
    }
}

static void serve(void)
{
    if (!_setjmp(team.places[team.running])) {
        _longjmp(team.places[0], 1);
    }
    for (;;) {
        team.body(team.user, team.running);
        stop_at(AT_END);
    }
}

static void make_stacks(void)
{
    static char stacks[SS_TEAM_THREADS][STACK_BYTES] __attribute__((aligned(64)));
    for (team.running = 1; team.running < SS_TEAM_THREADS; team.running++) {
        ucontext_t context;
        getcontext(&context);
        context.uc_stack = (stack_t){.ss_sp = stacks[team.running], .ss_size = STACK_BYTES};
        context.uc_link = NULL;
        makecontext(&context, serve, 0);
        if (!_setjmp(team.places[0])) {
            setcontext(&context);
        }
    }
    team.running = 0;
    team.has_stacks = true;
}

void ss_team_run(void (*body)(void *user, int member), void *user)
{
    if (!team.has_stacks) {
        make_stacks();
    }
    team.body = body;
    team.user = user;
    body(user, 0);
    stop_at(AT_END);
    team.body = NULL;
}

void ss_team_check_mask(unsigned mask, unsigned thread)
{
    ss_require(mask == 0xffU << (thread - (unsigned)team.running), "the mask is not the team's");
}

void ss_team_wait(void)
{
    stop_at(AT_BARRIER);
}

float ss_team_shuffle(float value, int from_member)
{
    /* Two sets, because a member offers its next value before later ones have read this. */
    float *offered = team.offered[team.round];
    offered[team.running] = value;
    stop_at(AT_SHUFFLE);
    return offered[from_member];
}
