// Package engine runs the model: it schedules the weeks over logical shards, transmits
// infections along the network, delivers vaccination and screening, and tallies the results.
// It does no I/O. [Run] is the entry point.
//
// Disease never changes partnerships, so a run has one network, and each scenario is a layer
// of infection and disease on top of it.
//
// Each rule stands once, with its formula and source, in the file named for it: transmission.go, infection.go,
// disease.go, reappearance.go, cancer.go, cancercare.go, vaccination.go, protection.go, therapy.go, screening.go, pathway.go,
// assay.go, cytology.go, treatment.go and hiv.go. The rates at which an infection moves on are in package agents: clearance.go, cin.go, invasion.go and cancer.go. week.go has their order.
// A source there is that of the rule's form; "the appendix" is that to Bénard et al., Lancet Glob Health 2023;11:e48.
//
// # Transmission and today's screening
//
// A rule that is "published" is in the technical appendix to Bénard et al., Lancet Glob Health 2023;11:e48, and one that is "ours" fills a gap or
// extends it. Those marked † are off by default and in edition 1; the sets of edition 2 switch them on. Time moves in weeks of 1/52 year, and a
// yearly rate h gives each week the probability 1 − exp(−h/52).
//
//   - Each genotype is simulated on its own, and a person can carry any number. Rates are HPV16's times a group's ratio (published).
//   - † Each genotype also has a factor of its own on transmission, which differs by region, and one on each step from CIN1 to cancer (ours).
//   - Transmission has a probability p per act in each direction (published).
//   - n acts transmit with 1 − (1−p)ⁿ. A new infection is infectious from the next week, and through CIN and undiagnosed cancer (ours).
//   - † A casual or paid contact brings each genotype from outside with the probability outside_infection, to one of the two. The same people are
//     exposed in every scenario, and a vaccine protects them (ours).
//   - A share of women (screening_ever) are screened by cytology from a starting age, at an interval set at entry (published).
//   - The intervals are 3, 5 and 10 years, and once, equally common, through age 65. The first smear falls within a year of the starting age (ours).
//   - Smears and colposcopies are read by tables on her worst state (engine/cytology.go). After a first abnormal smear 15% are lost. ASC-US and LSIL
//     are repeated; worse results, and any abnormal repeat, go to colposcopy. Treatment fails in 5%, removes lesion and infection in 80%, and the
//     lesion alone in 15% (published).
//   - Three published rows do not sum to 100, and are rescaled. The repeat is after a year. A reading of CIN2 or worse is treated, and a false
//     "cancer" is no case. One outcome applies to all her high-risk genotypes. Treatment leaves no immunity, but in an algorithm, and does nothing
//     for a cancer, and an infection that outlasts its lesion is in the last stage (ours).
//
// A run starts with everyone single, and gives each genotype to 3% of people aged 15-49 (30% in L3). The women who are alive then have too many
// cancers, which is why the burn-in is long.
//
// # Where else a rule stands
//
// A batched form has no unpredictable branches, and is what a run mostly executes. A property test fails if it and its rule part.
//
//   - transmission.go: internal/batch/couples.go and contacts.go.
//   - infection.go: internal/batch/infections.go.
//   - disease.go: internal/batch/steps.go.
//   - stocks.go: internal/batch/carriers.go.
//   - agents/clearance.go: agents/onset.go.
//
// A course stands a second time, as an expectation, on the rules' own rates: in engine/internal/expected for the estimator, in agents/course.go for
// cohort, and in calibration/expected.go for edition 1's search. Tests hold each to the simulated counts. A rule that ends or changes an infection
// from outside its course tells engine/estimate.go.
//
// A programme with timed events or counts of its own also needs week.go and a column, and a rule for its service in internal/analysis/horizon.go. A
// column becomes an outcome in counts.go, tally.go and services.go of that package.
//
// # One network, a layer for each scenario
//
// Each scenario is a layer that follows the network's weekly changes and contacts, and holds 16 bytes a person: three 18-bit masks (infected, immune,
// protected), the partner, the lesions and the HIV status. The burn-in has one layer, which gets any past vaccination, and is copied for each
// scenario in the first recorded year.
//
// The network runs up to a year ahead, and writes its weeks in a journal. Then one layer after another replays them, and so has the processor's cache
// to itself. A layer therefore never reads the network: it has the journal, its own clock, and a copy of who was alive and married at mid-year.
//
// IDs are handed out in order of entry, round a ring that lasts 100 years. An ID therefore gives a date of birth, nobody has to be aged, and an age
// band or a birth cohort is a range of memory.
//
// # Cost follows events
//
// Nobody is visited weekly. A waiting time is drawn once, by inverting the hazard, and filed in a timing wheel; an event that no longer applies is
// dropped when it comes up. A person's whole HIV is drawn at entry. An infection's wait is cut short at the next change of status, and drawn again
// then. One AND of masks says whether a contact can transmit anything. A genotype that could pass between spouses sits on a watch list, and is rolled
// weekly until it passes or no longer can.
//
// # A week
//
// People belong to logical shards: one for every 50,000 agents, rounded down to a power of two, and 64 at most.
//
//   - Advance, in the network, serial: deaths, entries, separations and weddings, in a fixed order, so that no man marries twice.
//   - Meet, in the network, in parallel: a shard picks its women's casual and paid partners.
//   - Apply, in each layer, in parallel: a shard takes its inbox and due events, and writes only its own people.
//   - Transmit, in each layer, in parallel: a shard reads anyone, rolls transmissions, and writes only its outboxes.
//
// Workers go to whole runs first, and to shards when there are fewer runs than workers. They spin briefly between phases, and take over the shards of
// any worker that is late. A single worker uses no synchronisation.
//
// # Repeatable results
//
// A draw is SplitMix64 at a position made of the purpose, the week, the person and an index, in a sequence keyed by the seed, the parameter set and
// the replicate. No draw depends on how many came before it, or on the scenario. So results do not depend on workers or on the other scenarios, and
// two scenarios are identical until a programme starts. A second test, or loss, of one woman in one week would repeat the first one's draw, so
// engine/visit.go counts them and gives each its own.
//
// The model packages use their own Exp, Log and Pow, and no fused multiply-add, which a test checks in the arm64 assembly.
//
// # Where the time goes
//
//	go test ./cmd/hpvmicro -run '^$' -bench Run/four -benchtime 5x -cpuprofile cpu.out   # or Run/one, Run/screening, Run/million
//
// With four scenarios and the estimator, no function takes more than 8% itself. The estimator and the network, which scenarios share, take about 12%
// each. The rest is mostly new infections (11%), casual and paid contacts (10%), mid-year counts (9%), spouses (7%), clearances (5%) and writing the
// Arrow files (5%). With three algorithms in place of vaccination, their steps take 2.5%; screening costs more mostly because it leaves more
// infections to simulate. The order in which functions are linked moves the time by up to 4%, so judge a small change over several values of
// -ldflags=-randlayout=N.
//
// These were tried, on two cores of an AMD EPYC:
//
//   - The network a year ahead, so that each scenario has the cache to itself. In use: four scenarios cost 13% less against one.
//   - Batches without unpredictable branches; loading a batch's people before using them; one draw to sieve all 18 genotypes. In use: about a quarter
//     faster.
//   - Hot loops as small leaf functions. In use: 13% fewer instructions.
//   - Carry-save adders for the mid-year counts. In use: a quarter off their time.
//   - Stratified draws for activity levels and sex workers. In use: they divide the variance of cancers averted by 1.7 in Nigeria and 3 in India.
//   - Stratified uptake of a vaccine; one loop that rolls and compacts a batch. Not used: no less variance, and no faster.
//   - Profile-guided optimisation. Not used: 2% more instructions, and no faster.
//   - Four scenarios' records of a person in one cache line; arrays aligned to huge pages. Not used: no faster.
//   - Prefetch instructions. Not built: no faster than plain early loads, in a trial in C.
//   - Vector instructions for draws. Not built: hashing is about 7% of the time, and AVX2 has no 64-bit multiplication.
package engine
