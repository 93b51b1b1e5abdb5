package kerneltable

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// WriteOIL writes OIL with AUTOSAR's schedule tables, in the dialect of Trampoline.
// Several cores each get an application.
func (t *Table) WriteOIL(w io.Writer) error {
	c, err := t.osConfig()
	if err != nil {
		return err
	}
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "/* %s\n */\nOIL_VERSION = \"4.0\";\n\nCPU jld_cpu {\n  OS jld_os {\n    STATUS = EXTENDED;\n", strings.Join(c.head, "\n * "))
	if len(c.cores) > 1 {
		fmt.Fprintf(b, "    NUMBER_OF_CORES = %d;\n", len(c.cores))
	}
	fmt.Fprint(b, "  };\n\n  APPMODE jld_mode {};\n")
	for _, task := range c.tasks {
		fmt.Fprintf(b, oilTask, task.comment, task.id, task.priority, task.schedule, task.activations)
	}
	for i, core := range c.cores {
		fmt.Fprintf(b, oilCounter, core.comment, core.counter, c.counterMax)
		for _, a := range core.alarms {
			fmt.Fprintf(b, oilAlarm, a.id, core.counter, a.task, a.first, a.cycle)
		}
		if len(core.points) > 0 {
			fmt.Fprintf(b, oilTable, core.table, core.counter, startTick, c.length)
			core.writeOILPoints(b)
		}
		if len(c.cores) > 1 {
			core.writeOILApplication(b, i)
		}
	}
	fmt.Fprint(b, "};\n")
	return b.Flush()
}

func (core *osCore) writeOILPoints(b *bufio.Writer) {
	for _, p := range core.points {
		fmt.Fprintf(b, "    EXPIRY_POINT %s {\n      OFFSET = %d;\n", p.id, p.offset)
		for _, task := range p.tasks {
			fmt.Fprintf(b, "      ACTION = ACTIVATETASK { TASK = %s; };\n", task)
		}
		fmt.Fprint(b, "    };\n")
	}
	fmt.Fprint(b, "  };\n")
}

func (core *osCore) writeOILApplication(b *bufio.Writer, index int) {
	fmt.Fprintf(b, "\n  APPLICATION %s {\n    CORE = %d;\n    COUNTER = %s;\n", core.application, index, core.counter)
	if len(core.points) > 0 {
		fmt.Fprintf(b, "    SCHEDULETABLE = %s;\n", core.table)
	}
	for _, a := range core.alarms {
		fmt.Fprintf(b, "    ALARM = %s;\n", a.id)
	}
	for _, task := range core.tasks {
		fmt.Fprintf(b, "    TASK = %s;\n", task)
	}
	fmt.Fprint(b, "  };\n")
}

const oilTask = `
  /* %s */
  TASK %s {
    PRIORITY = %d;
    SCHEDULE = %s;
    ACTIVATION = %d;
    AUTOSTART = FALSE;
  };
`

const oilCounter = `
  /* %s */
  COUNTER %s {
    TYPE = SOFTWARE;
    MAXALLOWEDVALUE = %d;
    TICKSPERBASE = 1;
    MINCYCLE = 1;
  };
`

const oilAlarm = `
  ALARM %s {
    COUNTER = %s;
    ACTION = ACTIVATETASK { TASK = %s; };
    AUTOSTART = TRUE { ALARMTIME = %d; CYCLETIME = %d; APPMODE = jld_mode; };
  };
`

const oilTable = `
  SCHEDULETABLE %s {
    COUNTER = %s;
    AUTOSTART = RELATIVE { OFFSET = %d; APPMODE = jld_mode; };
    LOCAL_TO_GLOBAL_TIME_SYNCHRONIZATION = FALSE;
    PERIODIC = TRUE;
    LENGTH = %d;
`
