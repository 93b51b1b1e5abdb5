package amalthea

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

// The helpers below write the parts of small models. Most leave out xmi:id, as
// many real files do.

func file(version string, parts ...string) reading.File {
	return reading.File{Path: "m.amxmi", Text: []byte(`<am:Amalthea xmlns:am="http://app4mc.eclipse.org/amalthea/` + version +
		`" xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">` + strings.Join(parts, "\n") + `</am:Amalthea>`)}
}

func in(tag string, parts ...string) string {
	name, _, _ := strings.Cut(tag, " ")
	return "<" + tag + ">" + strings.Join(parts, "") + "</" + name + ">"
}

func item(class string, parts ...string) string {
	class, attrs, _ := strings.Cut(class, " ")
	return in(`items xsi:type="am:`+class+`" `+attrs, parts...)
}

func ticks(n int64) string {
	return item("Ticks", fmt.Sprintf(`<default xsi:type="am:DiscreteValueConstant" value="%d"/>`, n))
}

func call(runnable string, parts ...string) string {
	return item(`RunnableCall runnable="`+runnable+`?type=Runnable"`, parts...)
}

func runnable(name string, items ...string) string {
	return in("swModel", in(`runnables name="`+name+`"`, in("activityGraph", items...)))
}

// task has a period of 10 ms and runs on the core "cpu".
func task(name string, items ...string) string {
	return in("swModel", in(`tasks name="`+name+`" stimuli="every?type=PeriodicStimulus"`, in("activityGraph", items...))) +
		in("mappingModel", `<taskAllocation task="`+name+`?type=Task" affinity="cpu?type=ProcessingUnit"/>`)
}

// platform runs "cpu" at 1 MHz, so that a tick is a microsecond.
const platform = `<hwModel>
	<definitions xsi:type="am:ProcessingUnitDefinition" name="small" puType="CPU" features="ops/slow?type=HwFeature ops/fast?type=HwFeature"/>
	<definitions xsi:type="am:ProcessingUnitDefinition" name="big" puType="CPU"/>
	<definitions xsi:type="am:ProcessingUnitDefinition" name="shader" puType="GPU"/>
	<featureCategories name="ops"><features name="slow" value="0.5"/><features name="fast" value="2.0"/></featureCategories>
	<structures name="ecu"><structures name="chip">
		<modules xsi:type="am:ProcessingUnit" name="cpu" frequencyDomain="slow?type=FrequencyDomain" definition="small?type=ProcessingUnitDefinition"/>
		<modules xsi:type="am:ProcessingUnit" name="turbo" frequencyDomain="fast?type=FrequencyDomain" definition="big?type=ProcessingUnitDefinition"/>
		<modules xsi:type="am:ProcessingUnit" name="gpu" definition="shader?type=ProcessingUnitDefinition"/>
	</structures></structures>
	<domains xsi:type="am:FrequencyDomain" name="slow"><defaultValue value="1.0" unit="MHz"/></domains>
	<domains xsi:type="am:FrequencyDomain" name="fast"><defaultValue value="3.0E8" unit="Hz"/></domains>
</hwModel>
<stimuliModel><stimuli xsi:type="am:PeriodicStimulus" name="every"><recurrence value="10" unit="ms"/></stimuli></stimuliModel>`

func mustRead(t *testing.T, parts ...string) *reading.Draft {
	t.Helper()
	return mustReadFor(t, nil, parts...)
}

// mustReadFor reads a model as load does when no flag but --scheduler is given.
func mustReadFor(t *testing.T, asked *system.Scheduler, parts ...string) *reading.Draft {
	t.Helper()
	d, err := Read([]reading.File{file("3.0.0", append(parts, platform)...)}, asked)
	if err != nil {
		t.Fatal(err)
	}
	if asked != nil {
		d.Scheduler = *asked
	}
	d.Finish()
	return d
}

func access(kind, label, more string, parts ...string) string {
	return item(`LabelAccess data="`+label+`?type=Label" access="`+kind+`" `+more, parts...)
}

func property(key, value string) string {
	return `<customProperties key="` + key + `"><value xsi:type="am:StringObject" value="` + value + `"/></customProperties>`
}

// with gives the task of a model more attributes and children.
func with(task, attrs string, parts ...string) string {
	return strings.Replace(task, "><activityGraph>", " "+attrs+">"+strings.Join(parts, "")+"<activityGraph>", 1)
}

// stimulated gives a task a stimulus of its own, of a class such as "Periodic".
func stimulated(task, class string, parts ...string) string {
	return strings.Replace(task, "every?type=Periodic", "s?type="+class, 1) + in("stimuliModel", in(`stimuli xsi:type="am:`+class+`Stimulus" name="s"`, parts...))
}

// kernel defines the scheduler "k" of the core "cpu".
func kernel(algorithm string, parts ...string) string {
	return in("osModel", in("operatingSystems", in(`taskSchedulers name="k" definition="`+algorithm+`?type=SchedulerDefinition"`, parts...))) +
		in("mappingModel", `<schedulerAllocation scheduler="k?type=TaskScheduler" responsibility="cpu?type=ProcessingUnit"/>`)
}

// under allocates a task to a scheduler, with scheduling parameters.
func under(scheduler, task string, parameters ...string) string {
	return strings.Replace(task, `affinity="cpu?type=ProcessingUnit"/>`, `scheduler="`+scheduler+`?type=TaskScheduler">`+strings.Join(parameters, "")+"</taskAllocation>", 1)
}

func parameter(key, class, attrs string) string {
	return `<schedulingParameters key="` + key + `?type=SchedulingParameterDefinition"><value xsi:type="am:` + class + `" ` + attrs + `/></schedulingParameters>`
}

// ranked is a task of scheduler "k" with a priority.
func ranked(name string, priority int, items ...string) string {
	return under("k", task(name, items...), parameter("priority", "IntegerObject", fmt.Sprintf(`value="%d"`, priority)))
}

// isValue matches what is too short to stand for a problem: a time or a list of tasks.
var isValue = regexp.MustCompile(`^(\d+( .?s|/|$)|[a-z]{1,6}$)`)

// expect checks that want is among the problems of d, or that it has none and
// got is want.
func expect(t *testing.T, name string, d *reading.Draft, got any, want string) {
	t.Helper()
	if err := d.Problems.Err(); err != nil && (isValue.MatchString(want) || !strings.Contains(err.Error(), want)) || err == nil && fmt.Sprint(got) != want {
		t.Errorf("%s: got %v with problems %v; want %s", name, got, err, want)
	}
}
