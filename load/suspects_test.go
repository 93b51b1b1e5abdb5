package load

import "testing"

func TestColumnsThatAreNotRead(t *testing.T) {
	with := func(title, a, b string) names {
		return names{"tasks.csv", "name,period (ms),wcet (ms)," + title + "\na,10,2," + a + "\nb,20,3," + b + "\n"}
	}
	const ignored = "these columns of the tasks are ignored"
	checkSamples(t, map[string]sample{
		"overhead":         {with("Overhead (us)", "0", "500"), "", Options{}, `error:  ... task "b": "500" in the column "Overhead (us)" ... --wcet 'b=TIME'`},
		"its hint":         {with("Overhead (us)", "0", "500"), "", Options{WCETs: names{"b=3.5ms"}}, "{b 20 ms 3.5 ms"},
		"not for all":      {with("Overhead (us)", "0", "500"), "", Options{WCETs: names{"*=1ms"}}, "error:  ... does not apply"},
		"no overhead":      {with("overhead", "0", "-"), "", Options{}, ignored},
		"copies":           {with("Instances", "1", "4"), "", Options{}, `error:  ... task "b"`},
		"one each":         {with("Instances", "1", "1"), "", Options{}, ignored},
		"a longer WCET":    {with("measuredExecTime_us", "1900", "3100"), "", Options{}, `error:  ... task "b"`},
		"shorter WCETs":    {with("measuredExecTime_us", "1900", "3000"), "", Options{}, ignored},
		"no WCET":          {with("WCET load (%)", "20", "15"), "", Options{}, ignored},
		"cycles":           {with("WCET (cycles),execution order,due date", "200000,5,1", "300000,6,0"), "", Options{}, ignored},
		"a deadline":       {with("max response time (ms)", "4", "20"), "", Options{}, `error:  ... --deadline 'a=TIME'`},
		"LET":              {with("semantic", "BET", "LET"), "", Options{}, `error:  ... --communication 'b=let'`},
		"LET, as told":     {with("semantic", "BET", "LET"), "", Options{Communication: names{"b=let"}}, "{b 20 ms 3 ms 0 0  true}"},
		"sporadic":         {with("class", "periodic", "Sporadic"), "", Options{}, `error:  ... --sporadic 'b=yes'`},
		"non-preemptive":   {with("type", "", "non-preemptive"), "", Options{}, `error:  ... --preemptive 'b=no'`},
		"two ECUs":         {with("ECU,core", "front,0", "rear,0"), "", Options{}, `error:  ... would share a core with "a"`},
		"one ECU":          {with("ECU,core", "front,0", "front,0"), "", Options{}, ignored},
		"cores of ECUs":    {with("ECU,core", "front,f0", "rear,r0"), "", Options{}, ignored},
		"an order":         {with("depends on", "", "a"), "", Options{}, `not checked: the column "depends on"`},
		"a percentage":     {with("deadline (%)", "5", "5"), "", Options{}, "error:  ... has a scale"},
		"a multiple":       {with("jitter [100 µs]", "5", "5"), "", Options{}, "error:  ... has a scale"},
		"a footnote":       {with("jitter [1] (ms)", "5", "5"), "", Options{}, "jitter 5 ms"},
		"a best case":      {with("bcet (ms)", "1", "4"), "", Options{}, `error:  ... task "b": its bcet of 4 ms is over`},
		"of no unit":       {with("bcet", "100", "400"), "", Options{}, "{b 20 ms 3 ms"},
		"any core":         {with("core", "0", "any"), "", Options{}, `error:  ... task "b": it has no core`},
		"all on any":       {with("core", "any", "any"), "", Options{}, "{b 20 ms 3 ms 0 0 any"},
		"a range of cores": {with("core", "0", "0-1"), "", Options{}, `error:  ... several cores`},
		"either core":      {with("core", "Core 1", "core 0 / core 1"), "", Options{}, `error:  ... several cores`},
		"cores of chips":   {with("core", "0-0", "0-1"), "", Options{}, "0-1"},
		"none preemptive":  {with("priority", "2", "1"), "", Options{Scheduler: "fixed-priority", Preemptive: names{"*=no"}}, "non-preemptive} {b ... non-preemptive}"},
		"all sporadic":     {with("note", "", ""), "", Options{Sporadic: names{"*=yes"}}, "sporadic} {b ... sporadic}"},
	})
}

func TestRowsOfMeans(t *testing.T) {
	ending := func(rows string) names { return names{"tasks.csv", "name,period,wcet\na,10,2\nb,20,3\n" + rows} }
	const two = "{b 20 ms 3 ms 0 0  false}]"
	checkSamples(t, map[string]sample{
		"a mean":        {ending("Average,15,2.5\n"), "", Options{}, two + " ... is a mean"},
		"with a total":  {ending("Total,30,5\nMean,,2.5\n"), "", Options{}, two},
		"a filter":      {ending("average,10,1\nTotal,40,6\n"), "", Options{}, "{average 10 ms 1 ms 0 0  false}]"},
		"a like filter": {ending("c,15,1\naverage,15,2\n"), "", Options{}, "{average 15 ms"},
		"alone":         {names{"tasks.csv", "name,period,wcet\nmean,10,2\n"}, "", Options{}, "{mean 10 ms"},
	})
}

func TestOtherTablesOfChains(t *testing.T) {
	beside := func(name, text string) sample {
		return sample{names{"tasks.csv", "name,period,wcet\na,10,2\n", name, text}, "", Options{}, `not checked: "` + name}
	}
	checkSamples(t, map[string]sample{
		"by its name":    beside("E2E.csv", "id,limit\n"),
		"by its titles":  beside("requirements.csv", "id,source,sink,max. data age (ms)\n"),
		"interrupts":     {beside("ISRs.csv", "name,period,wcet\n").files, "", Options{}, `not checked: the load of "ISRs.csv"`},
		"another format": beside("chains.ods", "PK"),
	})
}
