/* Runs a table of `jld schedule --format c` under SCHED_FIFO on one core, and
 * prints each chain's worst measured latency beside its bound.
 *
 *     cc -I DIR_OF_SCHEDULE_H run.c -pthread -o run
 *     ./run [-v] [ROUNDS]
 *
 * Each task is a thread. A job reads time stamps, works for a random time, and
 * passes them on. With -v it prints whose data each job read. The exit status is
 * 1 if a latency passed its bound, and 77 if real-time priority is not allowed.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "schedule.h"

#if !defined(JLD_FIXED_PRIORITY) || JLD_CORE_COUNT != 1 || JLD_CHAIN_COUNT == 0
#error "this program needs a system with fixed priorities, one core and a chain"
#endif

enum { EXIT_OVER = 1, EXIT_ERROR = 2, EXIT_NOT_ALLOWED = 77 };

/* Tasks take the priorities from 1 up. All times are in nanoseconds. */
enum { NON_PREEMPTIVE = 97, DISPATCHER = 98 };
#define SECOND INT64_C(1000000000)

/* A job works for at most this share of its WCET. The rest is left to Linux. */
#define WORK_PERCENT 80

/* What a job passes along a chain. A job of 0 means that no data has come yet. */
struct stamp {
    int64_t job;  /* that wrote it */
    int64_t root; /* the job of the chain's first task that it rests on */
};

struct record {
    int64_t read;                         /* when the job started */
    int64_t inputs[JLD_CHAIN_TASK_COUNT]; /* whose data it read, at each place */
};

static struct thread {
    pthread_t id;
    sem_t activated;
    int priority;
    int64_t jobs; /* to run */
    struct record *records;
} threads[JLD_TASK_COUNT];

/* The mutex makes a job's reads, and its writes, one step. It orders no jobs. */
static pthread_mutex_t data;
static struct stamp outputs[JLD_CHAIN_TASK_COUNT]; /* indexed like jld_chain_tasks */
static int64_t worst[JLD_CHAIN_COUNT], epoch;

static void check(int error, const char *what)
{
    if (error != 0) {
        fprintf(stderr, "run: %s: %s\n", what, strerror(error));
        exit(error == EPERM ? EXIT_NOT_ALLOWED : EXIT_ERROR);
    }
}

static int64_t time_of(clockid_t id)
{
    struct timespec t;
    clock_gettime(id, &t);
    return t.tv_sec * SECOND + t.tv_nsec;
}

static int64_t now(void) { return time_of(CLOCK_MONOTONIC) - epoch; }

static void sleep_until(int64_t at)
{
    const struct timespec t = {(epoch + at) / SECOND, (epoch + at) % SECOND};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &t, NULL) == EINTR) {
    }
}

static void set_priority(int priority)
{
    check(pthread_setschedprio(pthread_self(), priority), "setting a priority");
}

/* Records the latency of an output that rests on root, after one that rested on previous. */
static void measure(uint32_t chain, int64_t previous, int64_t root)
{
    const struct jld_chain *c = &jld_chains[chain];
    const uint32_t first = jld_chain_tasks[c->first_task];
    int64_t job = c->kind == JLD_AGE ? root : previous;
    if (job == 0 || (c->kind == JLD_REDUCED_REACTION && ++job > root))
        return;
    const int64_t nominal = (jld_tasks[first].offset + (job - 1) * jld_tasks[first].period) * JLD_NS_PER_UNIT;
    const int64_t latency = now() - (c->from_release ? nominal : threads[first].records[job - 1].read);
    if (latency > worst[chain])
        worst[chain] = latency;
}

/* Fills in what a job will write: at each place, the root of the place before. */
static void read_inputs(uint32_t task, int64_t job, struct stamp *stamps)
{
    struct record *record = &threads[task].records[job - 1];
    pthread_mutex_lock(&data);
    record->read = now();
    for (uint32_t chain = 0; chain < JLD_CHAIN_COUNT; chain++) {
        const uint32_t first = jld_chains[chain].first_task;
        stamps[first] = (struct stamp){job, job};
        for (uint32_t place = first + 1; place < first + jld_chains[chain].task_count; place++) {
            stamps[place] = (struct stamp){job, outputs[place - 1].root};
            record->inputs[place] = outputs[place - 1].job;
        }
    }
    pthread_mutex_unlock(&data);
}

static void write_outputs(uint32_t task, const struct stamp *stamps)
{
    pthread_mutex_lock(&data);
    for (uint32_t chain = 0; chain < JLD_CHAIN_COUNT; chain++) {
        const uint32_t end = jld_chains[chain].first_task + jld_chains[chain].task_count;
        for (uint32_t place = jld_chains[chain].first_task; place < end; place++) {
            if (jld_chain_tasks[place] != task)
                continue;
            if (place == end - 1)
                measure(chain, outputs[place].root, stamps[place].root);
            outputs[place] = stamps[place];
        }
    }
    pthread_mutex_unlock(&data);
}

static void *run_task(void *argument)
{
    struct thread *self = argument;
    const uint32_t task = (uint32_t)(self - threads);
    const int64_t longest = jld_tasks[task].wcet * JLD_NS_PER_UNIT / 100 * WORK_PERCENT;
    unsigned seed = task;
    for (int64_t job = 1; job <= self->jobs; job++) {
        struct stamp stamps[JLD_CHAIN_TASK_COUNT];
        while (sem_wait(&self->activated) != 0) {
        }
        if (!jld_tasks[task].preemptive)
            set_priority(NON_PREEMPTIVE);
        const int64_t done = time_of(CLOCK_THREAD_CPUTIME_ID) + longest / 100 * (rand_r(&seed) % 101);
        read_inputs(task, job, stamps);
        while (time_of(CLOCK_THREAD_CPUTIME_ID) < done) {
        }
        write_outputs(task, stamps);
        if (!jld_tasks[task].preemptive)
            set_priority(self->priority);
    }
    return NULL;
}

/* Returns 1 plus the number of tasks below this one, which keeps order and ties. */
static int rank_of(uint32_t task)
{
    int rank = 1;
    for (uint32_t other = 0; other < JLD_TASK_COUNT; other++)
        rank += jld_tasks[other].priority < jld_tasks[task].priority;
    return rank;
}

/* Pins this thread and makes it the dispatcher. The tasks inherit the core and the policy. */
static void become_dispatcher(void)
{
    cpu_set_t core;
    CPU_ZERO(&core);
    CPU_SET((size_t)sched_getcpu(), &core);
    check(pthread_setaffinity_np(pthread_self(), sizeof core, &core), "pinning to one core");
    const struct sched_param top = {.sched_priority = DISPATCHER};
    check(pthread_setschedparam(pthread_self(), SCHED_FIFO, &top), "asking for SCHED_FIFO, which needs CAP_SYS_NICE");
    pthread_mutexattr_t inherit;
    pthread_mutexattr_init(&inherit);
    pthread_mutexattr_setprotocol(&inherit, PTHREAD_PRIO_INHERIT);
    check(pthread_mutex_init(&data, &inherit), "making a mutex");
}

static void start_task(uint32_t task, int64_t rounds)
{
    struct thread *t = &threads[task];
    t->priority = rank_of(task);
    if (jld_tasks[task].job_count == 0 || t->priority >= NON_PREEMPTIVE) {
        fprintf(stderr, "run: %s runs free, or Linux has too few priorities for it\n", jld_tasks[task].name);
        exit(EXIT_ERROR);
    }
    while (jld_window_of(task, t->jobs + 1).release < rounds * JLD_HYPERPERIOD)
        t->jobs++;
    t->records = calloc((size_t)t->jobs + 1, sizeof *t->records);
    check(t->records == NULL ? ENOMEM : 0, "making room for the records");
    sem_init(&t->activated, 0, 0);
    check(pthread_create(&t->id, NULL, run_task, t), "starting a thread");
    const int error = pthread_setschedprio(t->id, t->priority);
    check(t->jobs > 0 ? error : 0, "setting a priority");
}

/* Steps through the expiry points, and returns how late it was at worst. */
static int64_t dispatch(int64_t rounds)
{
    int64_t late = 0;
    for (int64_t lap = 0; lap < rounds; lap++) {
        for (uint32_t i = 0; i < JLD_EXPIRY_POINT_COUNT; i++) {
            const struct jld_expiry_point *point = &jld_expiry_points[i];
            const int64_t at = lap * JLD_HYPERPERIOD + point->time;
            sleep_until(at * JLD_NS_PER_UNIT);
            for (uint32_t a = 0; a < point->activation_count; a++) {
                const struct jld_job *job = &jld_jobs[jld_activations[point->first_activation + a]];
                if (job->release <= at) /* Otherwise it has wrapped around from a later round. */
                    sem_post(&threads[job->task].activated);
            }
            if (now() - at * JLD_NS_PER_UNIT > late)
                late = now() - at * JLD_NS_PER_UNIT;
        }
    }
    return late;
}

static void print_reads(const struct jld_chain *c)
{
    for (uint32_t place = c->first_task + 1; place < c->first_task + c->task_count; place++) {
        const uint32_t task = jld_chain_tasks[place];
        for (int64_t job = 1; job <= threads[task].jobs; job++)
            printf("%s: %s %lld read %s %lld\n", c->name, jld_tasks[task].name, (long long)job,
                   jld_tasks[jld_chain_tasks[place - 1]].name, (long long)threads[task].records[job - 1].inputs[place]);
    }
}

static double in_ms(int64_t ns) { return (double)ns / 1e6; }

int main(int argc, char *argv[])
{
    const int verbose = argc > 1 && strcmp(argv[1], "-v") == 0;
    char *rest = NULL;
    const int64_t rounds = argc > 1 + verbose ? strtoll(argv[1 + verbose], &rest, 10) : 10;
    if (argc > 2 + verbose || (rest != NULL && *rest != '\0') || rounds < 1 ||
        rounds > 3600 * SECOND / (JLD_HYPERPERIOD * JLD_NS_PER_UNIT)) {
        fprintf(stderr, "usage: run [-v] [ROUNDS], for at most an hour of hyperperiods\n");
        return EXIT_ERROR;
    }
    become_dispatcher();
    for (uint32_t task = 0; task < JLD_TASK_COUNT; task++)
        start_task(task, rounds);
    (void)mlockall(MCL_CURRENT | MCL_ONFAULT); /* Without it a page fault only shows in the figures. */
    epoch = time_of(CLOCK_MONOTONIC) + SECOND / 100;
    const int64_t late = dispatch(rounds);
    for (uint32_t task = 0; task < JLD_TASK_COUNT; task++)
        pthread_join(threads[task].id, NULL);

    int status = EXIT_SUCCESS;
    for (uint32_t chain = 0; chain < JLD_CHAIN_COUNT; chain++) {
        const struct jld_chain *c = &jld_chains[chain];
        const int over = worst[chain] > c->bound * JLD_NS_PER_UNIT;
        if (verbose)
            print_reads(c);
        if (worst[chain] == 0)
            printf("%s: no data got through; run more rounds\n", c->name);
        else
            printf("%s: worst %.3f ms, bound %.3f ms%s\n", c->name, in_ms(worst[chain]),
                   in_ms(c->bound * JLD_NS_PER_UNIT), over ? ", OVER" : "");
        if (over)
            status = EXIT_OVER;
    }
    printf("activations were up to %.3f ms late\n", in_ms(late));
    return status;
}
