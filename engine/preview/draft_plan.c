#include "engine/preview/draft_plan.h"

#define LONGEST_WAIT 0.1
#define SHORTEST_WAIT 0.012
#define SHARE_OF_FINAL 0.09
#define SLOW_FINAL 0.6

static const int step_pixels[] = {14400, 32400, 57600, 129600, 230400, 518400};
enum { FIRST_STEP = 1, STEPS = G_N_ELEMENTS(step_pixels) };

SsDraft ss_draft_plan_first(const SsDraftPlan *plan)
{
    return (SsDraft){step_pixels[FIRST_STEP + plan->step], 0.3F};
}

bool ss_draft_plan_second(const SsDraftPlan *plan, SsSize size, SsDraft *draft)
{
    *draft = (SsDraft){size.width * size.height / 4, 0.5F};
    return plan->final_seconds > SLOW_FINAL && draft->most_pixels > 2 * ss_draft_plan_first(plan).most_pixels;
}

void ss_draft_plan_time_first(SsDraftPlan *plan, double seconds)
{
    /* The first at a size also fills the cache, and says little. */
    plan->draft_seconds = plan->timed++ < 2 ? seconds : (plan->draft_seconds + seconds) / 2;
    const int step = FIRST_STEP + plan->step;
    const double allowed = plan->final_seconds > 0
                               ? CLAMP(SHARE_OF_FINAL * plan->final_seconds, SHORTEST_WAIT, LONGEST_WAIT)
                               : LONGEST_WAIT;
    const bool has_room = step + 1 < STEPS && plan->final_seconds > 0 &&
                          plan->draft_seconds * step_pixels[step + 1] / step_pixels[step] < 0.9 * allowed;
    const int change = step > 0 && plan->draft_seconds > allowed ? -1 : has_room;
    if (plan->timed > 2 && change) {
        plan->step += change;
        plan->timed = 0;
    }
}

void ss_draft_plan_time_final(SsDraftPlan *plan, double seconds)
{
    /* One that was found in the cache tells nothing. */
    plan->final_seconds = seconds > 2 * plan->draft_seconds ? seconds : plan->final_seconds;
}
