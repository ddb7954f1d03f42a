// Package reference holds, in its test files, a plain simulator of the same model as
// package engine: every person, every week, every genotype, with ordinary random numbers.
//
// It is written from the model's description. From the engine it takes only the types of
// its input and output and the parameters' default values, so a fault in either program
// shows as a disagreement between them. It is also the baseline of the speed benchmark.
//
// A change to a rule of the model must be made in both.
//
// They follow one description of the model, so their agreement says nothing of whether that description fits the world.
//
// The test runs both on 3,000 agents with raised rates of disease, in six cases: today's screening alone, vaccines that leak and wane, the three
// managements, the rules of edition 2, HIV with programmes by status, and an algorithm with therapeutic vaccines and cancer treatment. It sums each
// column by sex and by age, level or genotype group, and compares the means over replicates with a t test. The limit is set so that chance fails a
// case at most once in 200 changes of the draws. Each case also gives the engine a wrong rate, and must notice it.
//
// After changing the engine, run the sharper one, which takes one to two minutes a case on two cores:
//
//	go test ./internal/testkit/reference -run Agrees -v -effort 4
//
// It compares 144 runs of the engine with 48 of the reference in each case. The standard errors of the main totals are 0.2% to 5%, so a fault smaller
// than about four times that can pass. A real fault grows with -effort, and a chance one does not. In five cases, the largest of 3,520 differences
// is 3.4 standard errors, which chance explains.
//
// The case of edition 2's rules fails from -effort 4, on a real difference whose cause is not known. At -effort 32 the engine has 1.0% more infections
// (standard error 0.2%), 1.5% more reappearances (0.2%) and 1.7% more deaths (0.6%). With 15,000 agents and -effort 10 it has 1.0% more infections
// still, and 2% more in women of 15-19, but the same deaths (−0.1%, standard error 0.5%). Stratified draws do not explain it: at that size the engine
// has the same infections without them. Nor do casual partnerships, whose numbers by level agree.
//
// Another shows from about -effort 16, in both editions. The engine counts 2% fewer girls of 10-14 who have had sex, which amounts to
// first sex one or two weeks later.
//
// The comparison leaves out user-given age-mixing matrices, and people who get doses of two different vaccines.
package reference
