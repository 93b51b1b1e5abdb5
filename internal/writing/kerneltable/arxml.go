package kerneltable

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

const arxmlHead = `<?xml version="1.0" encoding="UTF-8"?>
<!-- %s
-->
<AUTOSAR xmlns="http://autosar.org/schema/r4.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://autosar.org/schema/r4.0 AUTOSAR_4-2-2.xsd">
`

const appMode = "OSDEFAULTAPPMODE"

// WriteARXML writes the configuration of AUTOSAR's module Os, by its standard
// definitions. Several cores each get an application, and a definition in EcuC.
func (t *Table) WriteARXML(w io.Writer) error {
	c, err := t.osConfig()
	if err != nil {
		return err
	}
	e := &ecuc{Writer: bufio.NewWriter(w), depth: 1}
	fmt.Fprintf(e, arxmlHead, strings.Join(c.head, "\n     "))
	e.element("AR-PACKAGES", func() {
		e.element("AR-PACKAGE", func() {
			e.line("<SHORT-NAME>jld</SHORT-NAME>")
			e.element("ELEMENTS", func() {
				e.module("Os", func() { e.os(c) })
				if len(c.cores) > 1 {
					e.module("EcuC", func() { e.hardware(c) })
				}
			})
		})
	})
	fmt.Fprint(e, "</AUTOSAR>\n")
	return e.Flush()
}

func (e *ecuc) os(c *osConfig) {
	e.container("OsOS", "jld_os", func() {
		e.container("OsHooks", "Hooks", nil, boolean("OsErrorHook", false), boolean("OsPostTaskHook", false),
			boolean("OsPreTaskHook", false), boolean("OsShutdownHook", false), boolean("OsStartupHook", false))
	}, integer("OsNumberOfCores", len(c.cores)), enumeration("OsStatus", "EXTENDED"), boolean("OsStackMonitoring", false),
		boolean("OsUseGetServiceId", false), boolean("OsUseParameterAccess", false), boolean("OsUseResScheduler", false))
	e.container("OsAppMode", appMode, nil)
	for _, task := range c.tasks {
		e.line("<!-- %s -->", task.comment)
		e.container("OsTask", task.id, nil, integer("OsTaskActivation", task.activations),
			integer("OsTaskPriority", task.priority), enumeration("OsTaskSchedule", task.schedule))
	}
	for i, core := range c.cores {
		e.line("<!-- %s -->", core.comment)
		e.container("OsCounter", core.counter, nil, integer("OsCounterMaxAllowedValue", c.counterMax), integer("OsCounterMinCycle", 1),
			integer("OsCounterTicksPerBase", 1), enumeration("OsCounterType", "SOFTWARE"), value{"FLOAT", "OsSecondsPerTick", c.tick.In("s")})
		for _, a := range core.alarms {
			e.alarm(a, core.counter)
		}
		if len(core.points) > 0 {
			e.scheduleTable(core, c.length)
		}
		if len(c.cores) > 1 {
			e.application(core, i)
		}
	}
}

func (e *ecuc) alarm(a osAlarm, counter string) {
	e.container("OsAlarm", a.id, func() {
		e.container("OsAlarmAction", "Action", func() {
			e.container("OsAlarmActivateTask", "Activate", nil, reference("OsAlarmActivateTaskRef", a.task))
		})
		e.container("OsAlarmAutostart", "Autostart", nil, integer("OsAlarmAlarmTime", a.first), integer("OsAlarmCycleTime", a.cycle),
			enumeration("OsAlarmAutostartType", "RELATIVE"), reference("OsAlarmAppModeRef", appMode))
	}, reference("OsAlarmCounterRef", counter))
}

func (e *ecuc) scheduleTable(core osCore, length int64) {
	e.container("OsScheduleTable", core.table, func() {
		e.container("OsScheduleTableAutostart", "Autostart", nil, enumeration("OsScheduleTableAutostartType", "RELATIVE"),
			integer("OsScheduleTableStartValue", startTick), reference("OsScheduleTableAppModeRef", appMode))
		for _, p := range core.points {
			e.container("OsScheduleTableExpiryPoint", p.id, func() {
				for _, task := range p.tasks {
					e.container("OsScheduleTableTaskActivation", task, nil, reference("OsScheduleTableActivateTaskRef", task))
				}
			}, integer("OsScheduleTblExpPointOffset", p.offset))
		}
	}, integer("OsScheduleTableDuration", length), boolean("OsScheduleTableRepeating", true), reference("OsScheduleTableCounterRef", core.counter))
}

func (e *ecuc) application(core osCore, index int) {
	values := []value{boolean("OsTrusted", true), reference("OsAppCounterRef", core.counter),
		{"REFERENCE", "OsApplicationCoreRef", fmt.Sprint("/jld/EcuC/Hardware/Core_", index)}}
	if len(core.points) > 0 {
		values = append(values, reference("OsAppScheduleTableRef", core.table))
	}
	for _, a := range core.alarms {
		values = append(values, reference("OsAppAlarmRef", a.id))
	}
	for _, task := range core.tasks {
		values = append(values, reference("OsAppTaskRef", task))
	}
	e.container("OsApplication", core.application, func() {
		e.container("OsApplicationHooks", "Hooks", nil,
			boolean("OsAppErrorHook", false), boolean("OsAppShutdownHook", false), boolean("OsAppStartupHook", false))
	}, values...)
}

func (e *ecuc) hardware(c *osConfig) {
	e.container("EcucHardware", "Hardware", func() {
		for i := range c.cores {
			e.container("EcucCoreDefinition", fmt.Sprint("Core_", i), nil, integer("EcucCoreId", i))
		}
	})
}
