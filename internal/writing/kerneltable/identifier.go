package kerneltable

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ownPrefix starts the name of every object but a task.
const ownPrefix = "jld_"

// maxIdentifier leaves room for prefixes and suffixes within AUTOSAR's 128 characters.
const maxIdentifier = 100

var (
	notInIdentifier = regexp.MustCompile(`[^A-Za-z0-9]+`)

	// taken matches the starts that C, this package and the kernels keep for themselves.
	taken = regexp.MustCompile(`^(\d|(?i:jld_|tpl_|os_)|E_O[SK]|OS[A-Z]|OSServiceId|SCHEDULETABLE_)`)

	// A task's name becomes a symbol in C. reserved holds the words of C, C++, OIL and the
	// kernel's interface, and the functions of C that are likely names for a task.
	reserved = strings.Fields(`alignas alignof and asm auto bool break case catch char class const constexpr continue
		default delete do double else enum explicit export extern false float for friend goto if inline int long
		namespace new not nullptr operator or private protected public register restrict return short signed sizeof
		static struct switch template this throw true try typedef typeof union unsigned using virtual void volatile while xor
		boolean uint8 uint16 uint32 uint64 sint8 sint16 sint32 sint64 NULL
		main abort abs accept alarm clock close connect exit exp free index link listen log open pause poll pow printf raise
		rand random read recv remove select send signal sleep sync system time wait write y0 y1
		ALARM APPLICATION APPMODE AUTO BOOLEAN COM COUNTER CPU ENUM EVENT FALSE FLOAT IDENTIFIER IMPLEMENTATION INT32 INT64
		IOC IPDU ISR MESSAGE NETWORKMESSAGE NM NO_DEFAULT OIL_VERSION OS RESOURCE SCHEDULETABLE SPINLOCK STRING STRUCT TASK
		TRUE UINT32 UINT64 WITH_AUTO INVALID_TASK READY RES_SCHEDULER RUNNING SUSPENDED WAITING SystemCounter
		ActivateTask CancelAlarm ChainTask ClearEvent ErrorHook GetAlarm GetEvent GetResource GetTaskID GetTaskState
		IncrementCounter PostTaskHook PreTaskHook ReleaseResource Schedule SetAbsAlarm SetEvent SetRelAlarm ShutdownHook
		ShutdownOS StartOS StartupHook TerminateTask WaitEvent`)
)

// identifiers returns for each name one that is legal in C, OIL and ARXML. They differ
// in more than case, as ARXML asks. A name that is fit stays as it is.
func identifiers(names []string) []string {
	ids, legal, used := make([]string, len(names)), make([]string, len(names)), map[string]bool{}
	for i, name := range names {
		id := notInIdentifier.ReplaceAllString(name, "_")
		id = strings.Trim(id[:min(len(id), maxIdentifier)], "_")
		if id == "" || taken.MatchString(id) || slices.Contains(reserved, id) {
			id = strings.TrimSuffix("Task_"+id, "_")
		}
		// Generators derive symbols from a task's name.
		legal[i], used[strings.ToLower(id)+"_id"], used[strings.ToLower(id)+"_function"] = id, true, true
	}
	clashes := map[string]int{}
	for _, fit := range []bool{true, false} { // Those that are fit choose first.
		for i, id := range legal {
			key := strings.ToLower(id)
			if ids[i] != "" || fit && (id != names[i] || used[key]) {
				continue
			}
			for used[strings.ToLower(id)] {
				clashes[key]++
				id = fmt.Sprint(legal[i], "_", clashes[key]+1)
			}
			ids[i], used[strings.ToLower(id)] = id, true
		}
	}
	return ids
}

var commentBreakers = strings.NewReplacer("*", `\x2a`, "--", `-\x2d`)

// quote returns a name as a literal of Go, which no comment of OIL or XML ends in.
func quote(name string) string { return commentBreakers.Replace(strconv.Quote(name)) }
