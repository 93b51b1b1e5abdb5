package amalthea

// A fate is what becomes of one part of a model.
type fate int

const (
	// modelled parts go into the system, or are refused for the values that cannot.
	modelled fate = iota
	// inert parts have no effect on timing, nor has anything inside them.
	inert
	// listed parts are left out, and named among the assumptions.
	listed
	// refused parts are a problem of each task or chain that has them.
	refused
)

// A rule gives some features of some classes their fate. The class "*" is every
// class, and the feature "*" is the class as a whole. A feature is written as
//
//	name          an attribute or a reference
//	name:a|b      an attribute with one of these values, or undefined
//	name=Class    one child, of that class unless it has an xsi:type
//	name*=Class   any number of them
type rule struct {
	fate              fate
	classes, features string
	// why gives the reason for a fate other than modelled. For a refused class it
	// completes a message about the task or event.
	why string
}

const (
	executables   = "Task ISR Runnable"
	containers    = "ActivityGraph Group WhileLoop SwitchEntry SwitchDefault ModeSwitchEntry ModeSwitchDefault ProbabilitySwitchEntry"
	modeSwitches  = "Switch ModeSwitch RunnableModeSwitch"
	countedItems  = "RunnableCall TaskRunnableCall InterProcessTrigger SetEvent ClearEvent TerminateProcess SchedulePoint"
	regular       = "PeriodicStimulus RelativePeriodicStimulus PeriodicSyntheticStimulus VariableRateStimulus ArrivalCurveStimulus"
	chainClasses  = "EventChain SubEventChain"
	dataEvents    = "LabelEvent ChannelEvent"
	systems       = "OperatingSystem VendorOperatingSystem"
	schedulers    = "TaskScheduler InterruptController"
	modules       = "ProcessingUnit Memory Cache ConnectionHandler"
	requirements  = "ProcessRequirement RunnableRequirement"
	timeRanges    = "TimeBoundaries TimeStatistics TimeUniformDistribution TimeGaussDistribution TimeWeibullEstimatorsDistribution TimeBetaDistribution TimeHistogramEntry"
	numericRanges = "DiscreteValueBoundaries DiscreteValueStatistics DiscreteValueUniformDistribution DiscreteValueGaussDistribution " +
		"DiscreteValueWeibullEstimatorsDistribution DiscreteValueBetaDistribution DiscreteValueHistogramEntry " +
		"ContinuousValueBoundaries ContinuousValueStatistics ContinuousValueUniformDistribution ContinuousValueGaussDistribution " +
		"ContinuousValueWeibullEstimatorsDistribution ContinuousValueBetaDistribution ContinuousValueHistogramEntry"
)

// rules covers the metamodels of versions 0.9.4 to 3.3. What is not here is refused.
var rules = []rule{
	{modelled, "*", "name customProperties*=", ""},
	{inert, "*", "tags description displayName", "they only describe"},
	{modelled, "Amalthea", "commonElements*=CommonElements swModel*=SWModel hwModel*=HWModel osModel*=OSModel stimuliModel*=StimuliModel " +
		"eventModel*=EventModel constraintsModel*=ConstraintsModel mappingModel*=MappingModel", ""},
	{inert, "Amalthea", "componentsModel*= configModel*= measurementModel*=", "components only group, and traces and measurements only record"},
	{listed, "Amalthea", "propertyConstraintsModel*=", "the mapping is not checked against what the software asks of its hardware"},
	{inert, "CommonElements", "tags*= namespaces*= coreClassifiers*= memoryClassifiers*=", "a reference spells out its namespace; the rest only describes"},

	// Software.
	{modelled, "SWModel", "tasks*=Task isrs*=ISR runnables*=Runnable labels*=Label channels*=Channel", ""},
	{inert, "SWModel", "modes*= modeLabels*=", "every mode is taken as possible at any time"},
	{inert, "SWModel", "events*= typeDefinitions*= sections*= activations*=", "they count only where something refers to them"},
	{listed, "SWModel", "processChains*=", "these process chains are not analysed, since they define no data flow; --chain adds one"},
	{listed, "SWModel", "processPrototypes*= customEntities*=", "these prototypes and custom entities are no tasks, and do not run"},
	{modelled, executables, "activityGraph=ActivityGraph callGraph=CallGraph", ""},
	{inert, executables, "size= localLabels*=", "ticks include fetching the code, and every mode is taken as possible"},
	{modelled, "Task ISR", "stimuli", ""},
	{modelled, "Task", "preemption:preemptive|cooperative|non_preemptive", ""},
	{inert, "Task", "multipleTaskActivationLimit", "every job ends before the next arrives"},
	{modelled, "ISR", "category:CATEGORY_1|CATEGORY_2", ""},
	{modelled, "Runnable", "namespace activations executionCondition=Conditions runnableItems*=", ""},
	{inert, "Runnable", "parameters*= callback service asilLevel section", "a runnable runs where it is called, whatever its role"},
	{modelled, "Label Channel", "namespace size=DataSize", ""},
	{modelled, "Label", "stabilityLevel:period|process|scheduleSection|runnable", ""},
	{inert, "Label", "constant bVolatile dataStability section", "copies within a job stay inside its window"},
	{modelled, "Channel", "maxElements", ""},
	{inert, "Label Channel", "dataType= elementType=", "a type only stands in for a missing size"},
	{inert, "Channel", "defaultElements", "it only fills the channel at start-up"},

	// What a job does.
	{modelled, containers + " CallGraph", "items*=", ""},
	{modelled, "CallGraph", "graphEntries*=", ""},
	{modelled, "CallSequence", "calls*=", ""},
	{modelled, "Group", "ordered:true|false interruptible:true|false", ""},
	{modelled, modeSwitches, "entries*=SwitchEntry defaultEntry=SwitchDefault", ""},
	{modelled, "ProbabilitySwitch RunnableProbabilitySwitch", "entries*=ProbabilitySwitchEntry", ""},
	{inert, "SwitchEntry ModeSwitchEntry ProbabilitySwitchEntry WhileLoop", "condition= probability", "any branch may be taken in any job"},
	{inert, "Conditions ConditionDisjunction ModeConditionDisjunction", "*", "a condition may fail in any job, whatever it says"},
	{modelled, countedItems, "counter=Counter", ""},
	{modelled, "Counter", "prescaler offset", ""},
	{modelled, "RunnableCall TaskRunnableCall", "runnable statistic=RunEntityCallStatistic", ""},
	{inert, "RunnableCall", "arguments*= context*=", "they choose among branches, which all count"},
	{modelled, "RunEntityCallStatistic", "statistic=", ""},
	{modelled, "MinAvgMaxStatistic", "min avg max", ""},
	{modelled, "SingleValueStatistic", "value", ""},
	{modelled, "Ticks", "default= extended*=TicksEntry", ""},
	{modelled, "ExecutionNeed", "needs*=NeedEntry", ""},
	{modelled, "TicksEntry NeedEntry", "key value=", ""},
	{modelled, "LabelAccess", "data access:read|write implementation:explicit|implicit|timed statistic=LabelAccessStatistic transmissionPolicy=TransmissionPolicy", ""},
	{inert, "LabelAccess", "dataStability dependsOn=", "copies stay inside the job's window, and a write is taken to depend on all reads"},
	{modelled, "LabelAccessStatistic", "value=", ""},
	{inert, "LabelAccessStatistic", "cacheMisses=", "every access is taken as a miss"},
	{modelled, "TransmissionPolicy", "chunkSize=DataSize chunkProcessingTicks transmitRatio", ""},
	{modelled, "ChannelSend ChannelReceive", "data elements transmissionPolicy=TransmissionPolicy", ""},
	{modelled, "ChannelReceive", "receiveOperation:FIFO_Read|FIFO_Take|LIFO_Read|LIFO_Take dataMustBeNew:true|false elementIndex lowerBound", ""},
	{modelled, "SenderReceiverRead SenderReceiverWrite", "label buffered:true|false", ""},
	{modelled, "SenderReceiverWrite", "notifiedRunnables", ""},
	{inert, "SenderReceiverRead SenderReceiverWrite", "port", "the label carries the data"},
	{modelled, "SemaphoreAccess", "semaphore access:request|exclusive|release", ""},
	{inert, "SemaphoreAccess", "waitingBehaviour", "a job that may wait is refused"},
	{modelled, "InterProcessTrigger", "stimulus", ""},
	{modelled, "CustomEventTrigger", "event", ""},
	{inert, "SetEvent ClearEvent", "eventMask= process", "the task that waits is refused"},
	{inert, "ModeLabelAccess ModeLabelAssignment LocalModeLabelAssignment", "*", "every mode is taken as possible at any time"},
	{refused, "WhileLoop", "*", "it has a loop with no bound"},
	{refused, "WaitEvent", "*", "it waits for another process (WaitEvent)"},
	{refused, "SynchronousServerCall AsynchronousServerCall GetResultServerCall", "*", "it calls a server, whose work no task accounts for"},
	{refused, "EnforcedMigration", "*", "it migrates to another scheduler (EnforcedMigration)"},

	// Quantities. Of a distribution only the bounds count.
	{modelled, "Time Frequency DataSize DataRate", "value unit", ""},
	{modelled, "DiscreteValueConstant ContinuousValueConstant", "value", ""},
	{modelled, "TimeConstant", "value=Time", ""},
	{modelled, numericRanges, "lowerBound upperBound average", ""},
	{modelled, timeRanges, "lowerBound=Time upperBound=Time", ""},
	{modelled, "DiscreteValueHistogram", "entries*=DiscreteValueHistogramEntry", ""},
	{modelled, "ContinuousValueHistogram", "entries*=ContinuousValueHistogramEntry", ""},
	{modelled, "TimeHistogram", "entries*=TimeHistogramEntry", ""},
	{inert, numericRanges + " " + timeRanges, "samplingType occurrences pRemainPromille alpha beta", "they shape a distribution within its bounds"},
	{inert, numericRanges, "mean sd", "they shape a distribution within its bounds"},
	{inert, timeRanges, "average= mean= sd=", "they shape a distribution within its bounds"},

	// Stimuli.
	{modelled, "StimuliModel", "stimuli*=", ""},
	{inert, "StimuliModel", "clocks*=", "they drive one simulation within a stimulus's bounds"},
	{modelled, regular, "executionCondition=Conditions enablingModeValueList=Conditions disablingModeValueList=Conditions", ""},
	{inert, regular, "setModeValueList=", "every mode is taken as possible at any time"},
	{modelled, "PeriodicStimulus", "recurrence=Time offset=Time jitter= minDistance=Time", ""},
	{modelled, "RelativePeriodicStimulus", "offset=Time nextOccurrence=", ""},
	{modelled, "PeriodicSyntheticStimulus", "recurrence=Time offset=Time occurrenceTimes*=Time", ""},
	{modelled, "VariableRateStimulus", "step=Time occurrencesPerStep=", ""},
	{inert, "VariableRateStimulus", "maxIncreasePerStep maxDecreasePerStep scenario=", "any rate within the bounds is taken as possible"},
	{modelled, "ArrivalCurveStimulus", "entries*=ArrivalCurveEntry", ""},
	{modelled, "ArrivalCurveEntry", "numberOfOccurrences lowerTimeBorder=Time upperTimeBorder=Time", ""},
	{refused, "InterProcessStimulus EventStimulus", "*", "it is triggered"},
	{refused, "PeriodicBurstStimulus", "*", "it comes in bursts"},
	{refused, "SingleStimulus", "*", "it runs only once"},
	{refused, "CustomStimulus", "*", "its arrivals are not defined"},

	// Events and chains.
	{modelled, "EventModel", "events*=", ""},
	{modelled, "StimulusEvent ProcessEvent RunnableEvent " + dataEvents, "entity", ""},
	{inert, "StimulusEvent", "eventType", "a stimulus has one kind of event"},
	{modelled, "ProcessEvent", "eventType:activate|start|resume|preempt|poll|run|wait|poll_parking|park|release_parking|release|terminate|deadline|_all_", ""},
	{modelled, "RunnableEvent", "process eventType:start|suspend|resume|terminate|_all_", ""},
	{modelled, "LabelEvent", "eventType:read|write|_all_", ""},
	{modelled, "ChannelEvent", "eventType:send|receive|_all_", ""},
	{modelled, dataEvents, "process runnable", ""},
	{modelled, "ProcessEvent RunnableEvent", "processingUnit", ""},
	{refused, "EventSet CustomEvent ProcessChainEvent ModeLabelEvent SemaphoreEvent ComponentEvent", "*", "belongs to no one place in a task"},
	{modelled, chainClasses, "stimulus response itemType:sequence|parallel items*= segments*=EventChainContainer strands*=EventChainContainer", ""},
	{inert, chainClasses, "minItemsCompleted", "every parallel path must meet the budget"},
	{modelled, "EventChainReference", "eventChain", ""},
	{modelled, "EventChainContainer", "eventChain=SubEventChain", ""},

	// Constraints. Those that are listed as a whole are named in the verdict.
	{modelled, "ConstraintsModel", "eventChains*=EventChain timingConstraints*= requirements*= dataAgeConstraints*=DataAgeConstraint " +
		"runnableSequencingConstraints*=RunnableSequencingConstraint", ""},
	{listed, "ConstraintsModel", "affinityConstraints*= physicalSectionConstraints*= dataCoherencyGroups*= dataStabilityGroups*=",
		"these constraints on the mapping and on data consistency are not checked"},
	{modelled, "EventChainLatencyConstraint", "scope type:Age|Reaction minimum=Time maximum=Time", ""},
	{modelled, "DelayConstraint", "source target mappingType:OneToOne|Reaction|UniqueReaction lower=Time upper=Time", ""},
	{modelled, "RunnableSequencingConstraint", "orderType processScope runnableGroups*=RunnableEntityGroup", ""},
	{modelled, "RunnableEntityGroup", "runnables", ""},
	{modelled, "ProcessRequirement", "process", ""},
	{modelled, "RunnableRequirement", "runnable", ""},
	{modelled, requirements, "limit=TimeRequirementLimit", ""},
	{inert, requirements, "severity", "every requirement must hold"},
	{modelled, "TimeRequirementLimit", "metric limitType:UpperLimit|LowerLimit limitValue=Time", ""},
	{modelled, "PercentageRequirementLimit", "metric limitType:UpperLimit|LowerLimit limitValue", ""},
	{listed, "CPUPercentageRequirementLimit FrequencyRequirementLimit CountRequirementLimit ArchitectureRequirement ProcessChainRequirement DataAgeConstraint " +
		"RepetitionConstraint EventSynchronizationConstraint EventChainSynchronizationConstraint", "*", "a system has no such bound"},

	// Operating system.
	{modelled, "OSModel", "operatingSystems*=OperatingSystem semaphores*=Semaphore osOverheads*=OsOverhead " +
		"schedulerDefinitions*=SchedulerDefinition schedulingParameterDefinitions*=SchedulingParameterDefinition", ""},
	{modelled, systems, "overhead taskSchedulers*=TaskScheduler interruptControllers*=InterruptController osDataConsistency=OsDataConsistency", ""},
	{inert, "VendorOperatingSystem", "osName vendor version", "they only describe"},
	{modelled, "OsDataConsistency", "dataStability=DataStability", ""},
	{modelled, "DataStability", "enabled:true|false level:period|process|scheduleSection|runnable", ""},
	{inert, "OsDataConsistency DataStability", "mode nonAtomicDataCoherency= algorithm accessMultiplicity", "copies within a job stay inside its window"},
	{modelled, "Semaphore", "semaphoreType initialValue priorityCeilingProtocol:true|false", ""},
	{inert, "Semaphore", "maxValue ownership", "every semaphore is taken to admit one job"},
	{modelled, "OsOverhead", "apiOverhead=OsAPIOverhead isrCategory1Overhead=OsISROverhead isrCategory2Overhead=OsISROverhead", ""},
	{modelled, "OsISROverhead", "preExecutionOverhead=Ticks postExecutionOverhead=Ticks", ""},
	{modelled, "OsAPIOverhead", "apiSendMessage=Ticks apiTerminateTask=Ticks apiSchedule=Ticks apiRequestResource=Ticks apiReleaseResource=Ticks " +
		"apiSetEvent=Ticks apiClearEvent=Ticks apiActivateTask=Ticks apiSuspendOsInterrupts=Ticks apiResumeOsInterrupts=Ticks apiRequestSpinlock=Ticks " +
		"apiReleaseSpinlock=Ticks apiSenderReceiverRead=Ticks apiSenderReceiverWrite=Ticks apiIocRead=Ticks apiIocWrite=Ticks", ""},
	{inert, "OsAPIOverhead", "apiWaitEvent= apiEnforcedMigration= apiSynchronousServerCallPoint=", "a task that makes these calls is refused"},
	{modelled, schedulers, "definition schedulingAlgorithm= schedulingParameters*=SchedulingParameter computationItems*=", ""},
	{modelled, "TaskScheduler", "parentAssociation=SchedulerAssociation", ""},
	{modelled, "SchedulerAssociation", "parent child", ""},
	{modelled, "SchedulerAssociation TaskAllocation", "schedulingParameters*=SchedulingParameter parameterExtensions*=ParameterExtension", ""},
	{modelled, "SchedulingParameter SchedulingParameters", "key value= priority minBudget=Time maxBudget=Time replenishment=Time", ""},
	{modelled, "ParameterExtension", "key value", ""},
	{modelled, "IntegerObject LongObject BigIntegerObject FloatObject DoubleObject BooleanObject StringObject ReferenceObject", "value", ""},
	{modelled, "ListObject", "values*=", ""},
	{inert, "MapObject", "*", "no parameter that is modelled takes a map"},
	{modelled, "SchedulerDefinition", "processParameters algorithmParameters", ""},
	{inert, "SchedulerDefinition", "requiresParentScheduler passesParametersUpwards hasExactlyOneChild", "they tell an editor which hierarchies are allowed"},
	{modelled, "SchedulingParameterDefinition", "defaultValue=", ""},
	{inert, "SchedulingParameterDefinition", "type many mandatory", "they tell an editor which values are allowed"},
	{modelled, fixedPriorities + " " + rationing + " EarliestDeadlineFirst Grouping PriorityBased PriorityBasedRoundRobin LeastLocalRemainingExecutionTimeFirst", "", ""},
	{modelled, "PfairPD2 PartlyPFairPD2 EarlyReleaseFairPD2 PartlyEarlyReleaseFairPD2", "quantSizeNs", ""},
	{modelled, "UserSpecificSchedulingAlgorithm", "parameterExtensions*=ParameterExtension", ""},

	// Mapping.
	{modelled, "MappingModel", "schedulerAllocation*=SchedulerAllocation taskAllocation*=TaskAllocation isrAllocation*=ISRAllocation " +
		"runnableAllocation*=RunnableAllocation memoryMapping*=MemoryMapping", ""},
	{inert, "MappingModel", "addressMappingType physicalSectionMapping*=", "data with no memory mapping is taken to be in the slowest memory"},
	{modelled, "SchedulerAllocation", "scheduler responsibility", ""},
	{inert, "SchedulerAllocation", "executingPU", "a scheduler that takes time is refused"},
	{modelled, "TaskAllocation", "task scheduler affinity", ""},
	{modelled, "ISRAllocation", "isr controller priority", ""},
	{modelled, "RunnableAllocation", "entity scheduler", ""},
	{modelled, "MemoryMapping", "abstractElement memory", ""},
	{inert, "MemoryMapping", "memoryPositionAddress", "the slowest way to the memory counts"},

	// Hardware.
	{modelled, "HWModel", "definitions*= featureCategories*=HwFeatureCategory structures*=HwStructure domains*=", ""},
	{modelled, "HwStructure", "structureType structures*=HwStructure modules*= connections*=HwConnection", ""},
	{modelled, modules, "frequencyDomain definition", ""},
	{inert, modules + " HwStructure HwConnection", "ports*= powerDomain port1 port2", "only latencies and data rates take time"},
	{modelled, "ProcessingUnit", "accessElements*=HwAccessElement caches*=Cache", ""},
	{modelled, "ConnectionHandler", "internalConnections*=HwConnection", ""},
	{modelled, "HwAccessElement HwConnection ConnectionHandlerDefinition", "readLatency= writeLatency= dataRate=DataRate", ""},
	{modelled, "HwAccessElement", "source destination accessPath=HwAccessPath", ""},
	{modelled, "HwAccessPath", "pathElements", ""},
	{inert, "HwAccessPath", "startAddress endAddress memOffset containingAccessElement", "the slowest way to a memory counts"},
	{modelled, "MemoryDefinition CacheDefinition", "accessLatency= dataRate=DataRate", ""},
	{inert, "MemoryDefinition CacheDefinition ConnectionHandlerDefinition", "size= memoryType classifiers lineSize= cacheType writeStrategy nWays " +
		"coherency exclusive hitRate policy maxBurstSize maxConcurrentTransfers", "a path that takes time is refused, and every access is a miss"},
	{modelled, "ProcessingUnitDefinition", "puType:CPU|GPU|Accelerator features", ""},
	{modelled, "HwFeatureCategory", "features*=HwFeature", ""},
	{modelled, "HwFeature", "value", ""},
	{inert, "ProcessingUnitDefinition HwFeatureCategory HwFeature", "classifiers featureType containingCategory", "they only describe"},
	{modelled, "FrequencyDomain", "defaultValue=Frequency", ""},
	{inert, "FrequencyDomain", "clockGating", "it stops only an idle clock"},
	{inert, "PowerDomain", "*", "ticks follow the frequency alone"},
}
