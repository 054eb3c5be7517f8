/* Every default limit on effort, with its unit and its reason. They count work and never seconds,
 * so that results repeat. Reaching one costs quality, but never validity. The limits on the size of
 * an input, which refuse it, stand beside the code that checks them.
 *
 * Those marked "scaled" are multiplied by the option `effort`. Two units recur:
 *
 *   LP work      a step along a path, or a quarter of an arc in a search; a few nanoseconds
 *   search work  about a nanosecond
 */
#ifndef PS_EFFORT_H
#define PS_EFFORT_H

#include <stdint.h>

/* clang-format off */

/* The flow LP, in route/. */
#define PS_LP_WORK_WITHIN_PER_MILLE 3e8       /* LP work, scaled */
        /* A gap below 0.1% is worth about a second. */
#define PS_LP_WORK_WITHIN_PERCENT   1e9       /* LP work, scaled */
        /* A gap below 1% is worth a few seconds. */
#define PS_LP_WORK                  12e9      /* LP work, scaled */
        /* A wider gap is worth most of a minute. */
#define PS_SIMPLEX_WORK             50000000  /* LP work, scaled */
        /* Even after a quick descent, a turn of GLPK may take this fifth of a second. */
#define PS_LAST_SIMPLEX_WORK        1.4e9     /* LP work, scaled */
        /* An exact optimum is worth a few more seconds of GLPK, once the limits above are met. */
#define PS_SHORTENING_WORK          50000000  /* LP work */
        /* Even a quick LP gets this much for shortening its paths. */
#define PS_UNREDUCED_LP             2e5       /* demands times links */
        /* A smaller LP is solved in less time than a search for its symmetries may take. */
#define PS_LP_SYMMETRY_WORK         20000000  /* search work */
        /* The tries at a larger group must cost little where there is none. */
#define PS_PATHS_PER_NODE           256       /* paths */
        /* Under a limit on time, exponentially many paths to a node may be worth keeping. */

/* Whole packets and further LPs, in route/. */
#define PS_REPAIR_WORK              30000000  /* LP work */
        /* It gets a quarter of the LP's own work on top, so that the LP always costs more. */
#define PS_REPAIR_PASSES            200       /* passes */
        /* Some congestions cannot be met with whole packets, and nothing tells which. */
#define PS_CD_WORK                  2e9       /* LP work, scaled */
        /* All the LPs of `lp-cd` together take a few seconds. */
#define PS_CD_WORK_PER_LP           3e8       /* LP work, scaled */
        /* One hard LP must leave room for the others. */
#define PS_CD_LIMITS                24        /* LPs */
        /* These are enough to bisect a range of millions of ticks. */
#define PS_HORIZONS_PER_PART        10        /* LPs */
        /* These bisect the gap to 0.1% of its width, for one set of far pairs. */

/* `sync`, in schedule/. */
#define PS_EMULATED_HOPS            30000000  /* hops on unit links */
        /* Emulating takes about a second here; a larger batch is sent in steady flow. */
#define PS_TRIAL_HOPS               20000000  /* hops on unit links */
        /* All the trial runs that tune the due dates take under a second together. */
#define PS_TRIAL_RUNS               30        /* runs */
        /* This keeps a tiny shop from using all of those hops. */
#define PS_SAMPLE_FILLER_HOPS       4000000   /* hops */
        /* A sample may grow by this, or double, to keep its tight links busy. */
#define PS_SAMPLE_BALANCING_WORK    10000000  /* class visits */
        /* Balancing a sample must cost less than emulating it. */
#define PS_EXACT_QUEUE_HOPS         3000000   /* hops */
        /* The queues of trains are counted packet by packet in a few tenths of a second. */

/* Shops, in shop/. */
#define PS_REFINE_WORK              3e8       /* steps times operations, scaled */
        /* The tabu search of `refine` takes about a second. */
#define PS_REFINE_STEPS             100000    /* tabu steps */
        /* This keeps a small shop from using all of that work. */
#define PS_EXACT_START_STEPS        100000    /* tabu steps */
        /* A good first schedule lets `exact` settle most choices before it branches. */
#define PS_EXACT_WORK               1e8       /* pivots times rows, scaled */
        /* Branch and bound takes a few seconds. */
#define PS_ONE_MACHINE_NODES        100       /* tree nodes */
        /* The shifting bottleneck procedure calls Carlier's method for every machine, many times. */

/* Improving a schedule, in solve/ and search/. */
#define PS_SOLVING_WORK             5e9       /* search work, scaled */
        /* All solvers together take several seconds at most; solve/solvers.def has their own limits. */
#define PS_FIRST_SYNC_WORK          5e9       /* search work, scaled up only */
        /* Beyond a few seconds, `sync` gets its first schedule by symmetry or in trains. */
#define PS_WORK_WORTH_SYMMETRY      2.2e9     /* search work */
        /* A large group saves nearly all of that, though it may cost a few ticks. */
#define PS_BASELINE_WORK            2.2e9     /* search work */
        /* A baseline gets this much at any effort, so a small one is always emulated in full. */
#define PS_BASELINE_CLASSES         2e7       /* classes, scaled up only */
        /* More take too long even to list. At a small gap, the limit is a tenth of this. */
#define PS_HOPS_WORTH_SYMMETRY      100000    /* hops */
        /* Fewer are scheduled in less time than a search for symmetries may take. */
#define PS_WORK_PER_SECOND          1e9       /* search work */
        /* Under a time limit, this decides whether to begin what cannot stop midway. */
#define PS_LP_UNIT_WORK             4         /* search work */
        /* This is the cost of one unit of LP work. */
#define PS_SYNC_HOP_WORK            100       /* search work */
        /* This is the cost of one hop of `sync` on unit links. */
#define PS_GAP_WORTH_A_SEARCH       1e-4      /* a share of the bound */
        /* The solvers stop at a smaller gap. */
#define PS_GAP_WORTH_A_FLUID        0.002     /* a share of the bound */
        /* The steps of the flow over time are about this coarse. */
#define PS_FLUID_SIZE               3e6       /* sources times links, scaled */
        /* Beyond this, the flow over time would get too few passes to settle. */
#define PS_GAP_WORTH_ALL_WORK       0.015     /* a share of the bound */
        /* On timed links, a smaller gap gets less work, in proportion. */
#define PS_GAP_WORTH_A_BASELINE     0.01      /* a share of the bound */
        /* At a smaller gap, a baseline is not scheduled if that would exceed the budget. */
#define PS_GAP_WORTH_EVERY_HOP      0.001     /* a share of the bound */
        /* A smaller gap after steady flow is not worth emulating the whole batch. */
#define PS_EVERY_HOP_HOPS           1e8       /* hops on unit links, scaled */
        /* Emulating them takes about five seconds. */
#define PS_SEARCH_HOPS              3000000   /* hops */
        /* The search keeps the whole schedule in memory. */
#define PS_COARSE_SEARCH_HOPS       500000    /* hops */
        /* Beyond this, a search moves too few of the packets to repay the change of tick. */
#define PS_STRETCHED_HOPS           300000    /* hops */
        /* A larger sample of a batch is not searched to its optimum in a second. */
#define PS_SEARCH_LEG_WORK          300       /* search work */
        /* This is the cost of taking one hop into the search and out again. */
#define PS_SEARCH_SLOTS             8000000   /* link ticks */
        /* Each slot of the time-expanded network takes about 50 bytes. */
#define PS_SYMMETRY_VERTICES        6000      /* vertices */
        /* BLISS may take time and memory in their square, as on a star. */
#define PS_SYMMETRY_TRIES           8         /* groups */
        /* Each random try at a larger free group calls BLISS several times. */

/* Timetables for finite buffers, in solve/ and search/. */
#define PS_TIMETABLE_WORK           1e9       /* search work, scaled */
        /* A period, and then the whole batch, each get a second or two. */
#define PS_TIMETABLE_WORK_PER_HOP   15000     /* search work, scaled */
        /* A larger one gets this on top, so that each of its packets can move many times. */
#define PS_TIMETABLE_WORK_FOR_SIZE  4e9       /* search work, scaled */
        /* That addition ends at several seconds. */
#define PS_TIMETABLE_ENDS           0.01      /* dilation over congestion */
        /* A period that loses less at its start and end is not worth writing out. */
#define PS_TIMETABLE_MOVES_PER_PACKET 20000   /* moves */
        /* This keeps a small batch from spending all of that work on a limit that cannot be met. */
#define PS_TIMETABLE_WIDE_GAP       0.06      /* a share of the bound */
        /* A narrower gap gets less work, in proportion. */
#define PS_TIMETABLE_SMALL_GAP      0.002     /* a share of the bound */
        /* A smaller gap is not worth a further step. */
#define PS_TIMETABLE_PERIOD_HOPS    1000000   /* hops */
        /* A period has no more, unless one packet for each pair has. */
#define PS_TIMETABLE_WHOLE_HOPS     2000000   /* hops */
        /* Up to here, a periodic timetable is written out, so as to shorten its start and end. */
#define PS_TIMETABLE_MIXED_HOPS     300000    /* hops */
        /* On timed links, first-fit reservation of more takes seconds, and multiplexing does better. */
#define PS_MULTIPLEXED_LEGS         1000000   /* legs */
        /* A plan of so many takes about a second. */
#define PS_TIMETABLE_SLOTS          24000000  /* slots of links and buffers */
        /* Each takes 14 bytes. */
#define PS_LATE_RELEASE_LPS         8         /* LPs */
        /* Each bounds the packets of the last third of the time of the one before. */

/* Placement, in place/. */
#define PS_PLACEMENT_LP_WORK        600000000 /* pivots times rows */
        /* The time-indexed LP takes some tens of seconds. */
#define PS_PLACEMENT_LP_CUTS        1500      /* time buckets */
        /* Each is a row of the LP, and more make the simplex slow. */
#define PS_PLACEMENT_SEARCH_WORK    150000000 /* jobs timed */
        /* The local search takes about a second. */
#define PS_PLACEMENT_TRIES_PER_JOB  4000      /* moves */
        /* This keeps a small instance from using all of that work. */

/* clang-format on */

/* A limit times the factor that the user gave. It leaves room for sums. */
static inline int64_t ps_scale_effort(double work, double effort)
{
    return work * effort < 0x1p58 ? (int64_t)(work * effort) : INT64_C(1) << 58;
}

#endif
