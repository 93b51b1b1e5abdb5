package kerneltable

import "fmt"

// expiryPoints writes what a dispatcher under fixed priorities steps through.
func (h cHeader) expiryPoints() {
	var points []string
	var activations []int
	for core, plan := range h.plans() {
		for _, p := range plan.points {
			points = append(points, fmt.Sprintf("{%s, %d, %d, %d}", p.at.In(h.unit), core, len(activations), len(p.jobs)))
			activations = append(activations, p.jobs...)
		}
	}
	fmt.Fprintf(h, cExpiry, h.tick.In(h.unit), len(points))
	h.array("struct jld_expiry_point jld_expiry_points", "JLD_EXPIRY_POINT_COUNT", len(points), func(i int) string { return points[i] })
	h.array("uint32_t jld_activations", "JLD_JOB_COUNT", len(activations), func(i int) string { return fmt.Sprint(activations[i]) })
}

// chains writes the bounds, for a monitor to hold its measurements to.
func (h cHeader) chains() {
	var chains []string
	var tasks []int
	for i, c := range h.System.Chains {
		chains = append(chains, fmt.Sprintf("{%s, %s, %s, %d, %d, %d}", cString(c.Name), h.verdict.Chains[i].Latency.In(h.unit),
			cKinds[c.Kind], cBool(c.FromRelease), len(tasks), len(c.Tasks)))
		tasks = append(tasks, c.Tasks...)
	}
	fmt.Fprintf(h, cChains, len(chains), len(tasks))
	h.array("struct jld_chain jld_chains", "JLD_CHAIN_COUNT", len(chains), func(i int) string { return chains[i] })
	h.array("uint32_t jld_chain_tasks", "JLD_CHAIN_TASK_COUNT", len(tasks), func(i int) string { return fmt.Sprint(tasks[i]) })
}

var cKinds = []string{"JLD_AGE", "JLD_REACTION", "JLD_REDUCED_REACTION"} // by system.Kind

const cRuleFixed = `Activate the jobs of each expiry point at its time, and run each core under
 * fixed priorities, equal ones in order of activation, with one clock for all
 * cores. No locks are needed. A job's deadline is its latest finish.`

const cExpiry = `
#define JLD_FIXED_PRIORITY 1
#define JLD_TICK INT64_C(%s)
#define JLD_EXPIRY_POINT_COUNT %d

/* Sorted by core and then by time. jld_activations holds indices into jld_jobs,
 * the most urgent of a point first. */
struct jld_expiry_point {
    int64_t time; /* the release of its jobs, modulo JLD_HYPERPERIOD */
    uint32_t core;
    uint32_t first_activation; /* index into jld_activations */
    uint32_t activation_count;
};
`

const cChains = `
#define JLD_CHAIN_COUNT %d
#define JLD_CHAIN_TASK_COUNT %d

enum jld_kind { JLD_AGE, JLD_REACTION, JLD_REDUCED_REACTION };

struct jld_chain {
    const char *name;
    int64_t bound; /* the verified latency */
    enum jld_kind kind;
    uint32_t from_release; /* 1: it counts from the nominal release, not the read */
    uint32_t first_task;   /* index into jld_chain_tasks */
    uint32_t task_count;
};
`
