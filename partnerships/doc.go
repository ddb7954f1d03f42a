// Package partnerships owns the sexual network: first sex, the mixing matrices, the pools of
// available men, and stable, casual and paid partnerships. Women drive it.
// It never sees an infection, so one network serves every scenario.
//
// It is a building block of package engine, where programs should start.
//
// # The rules
//
// First sex and the rates of partners are in behaviour.go and stableshare.go, who meets whom in mixing.go, and sex work in sexwork.go.
//
// A rule that is "published" is in the technical appendix to Bénard et al., Lancet Glob Health 2023;11:e48, and one that is "ours" fills a gap or
// extends it. Those marked † are off by default and in edition 1; the sets of edition 2 switch them on. A man's first sex is the first time that he
// is chosen.
//
//   - First sex comes at a rate by age (10 to 39) and level, and is her first partnership (published).
//   - Within 10-14 that rate doubles each year (ours).
//   - A single woman then finds partners at ζ = θ / (1 − Ψ), where θ is her level's rate of new partners and Ψ its share in stable partnerships
//     (published).
//   - θ is level to 25, falls by a factor per decade, falls faster from 50, and is 0 from 75. Ψ is 0 outside L1; in L1 it rises evenly from 0 at 15
//     to stable_share_l1 at 25 (ours).
//   - † stable_share_held makes Ψ true of the run. At each age, an L1 woman's partnership is stable with the probability that brings the married
//     share of those who have had sex to stable_share_l1, and ζ takes the share that results. Without it, L1 women have fewer partners than θ says
//     (ours).
//   - The man's level l′ and age band a′ are drawn in proportion to Ω = Γ(l,l′) Θ(a′) Λ(a,a′). Γ ∝ W(l,l′) Σ N θ over men, Θ is men's rate by age,
//     and Λ is the age mixing (published).
//   - Θ has its own values at 10-14, 15-19 and † 20-24, and falls by a factor per decade from 30. † For paid sex it falls by a further client_decline
//     per decade from 25 (ours).
//   - Λ comes from a normal age gap cut off at three standard deviations, one for spouses and one for L2. A country can give whole matrices instead.
//     Men are chosen up to 79. N is the life table's expectation (ours).
//   - Casual partnerships of L0 and L1 women follow the smaller gap of L2 (casual_gap_weight; 0 is the published form). Boys' first partners would
//     otherwise have to be some eight years younger than they are (ours).
//   - The man is drawn evenly from the cell's eligible men, † but under 20 with a weight that grows by men_teen_growth each year. A spouse is single
//     and not L2. A casual partner is single, or is a married L1 man with married_men_weight (0 is the published form). An empty cell is drawn again.
//     Demand that finds nobody is counted, and a run warns when it is large (ours).
//   - A partnership is stable with a probability by age and level (0 for L2 and L3), and otherwise casual, lasting an instant. Stable ones are
//     monogamous but for paid sex. Only L1 women separate. A death leaves the other single (published).
//   - An L3 woman's spell begins at an age drawn from a survey of 6,648 sex workers (BMC Public Health 2005;5:87), after her first sex, and has an
//     exponential length. Her weekly clients are a Poisson number of L3 men, of ages in proportion to N Θ, with one act each. Her own partners are
//     those of an L2 woman (ours).
//
// W, where κ is the assortativity:
//
//	women \ men      L0  L1  L2  L3
//	L0               κ   1   1   κ
//	L1               1   κ   1   κ
//	L2               1   1   κ   κ
//	L3, for clients  0   0   0   κ
//
// Marriageable men run short in a stationary population, which narrows the spousal gap.
package partnerships
