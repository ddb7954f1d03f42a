// Package agents owns who people are: their entry, ageing and death, their activity levels,
// the states of their 18 genotypes, and the natural history of infection and cancer.
// It does no I/O and knows nothing of partnerships.
//
// It is a building block of package engine, where programs should start.
//
// A rule that is "published" is in the technical appendix to Bénard et al., Lancet Glob Health 2023;11:e48, and one that is "ours" fills a gap or
// extends it. Those marked † are off by default and in edition 1; the sets of edition 2 switch them on.
//
// # People
//
//   - One country's heterosexual population, open and stationary but for HIV. As many girls as boys enter at 10, at the rate that balances deaths.
//     Death rates are by sex and five-year band (published).
//   - Entries are spread evenly over the weeks. Nobody reaches 110. A run starts from the life table's age structure (ours).
//   - Each person keeps one of four activity levels for life. Women who never have sex are in L2 (published).
//   - † Levels are dealt evenly over the entrants (ours).
//
// # Infection
//
//   - Clearance is linear in age between 15 and 65, by sex. A woman who clears is immune to that genotype for life with some probability; a man never
//     is (published).
//   - Clearance is level outside those ages, and each year of an infection uses the rate of the birthday within it (ours).
//   - † A share of a woman's high-risk infections that clear by themselves reappear, after an exponential time. Neither immunity nor a vaccine stops
//     that. The infection then runs the course of a new one (ours).
//   - 6 and 11 cause no CIN. A share of infections cause warts, counted at infection. Reinfections count again. Only young women's warts are fitted,
//     and in edition 1 none (ours).
//
// # Cervical disease
//
// Rates are HPV16's times a group's ratio (published).
//
//   - Infection ⇄ CIN1 ⇄ CIN2 ⇄ CIN3 → cancer, with clearance from the first three, for each woman and high-risk genotype. Natural history is the
//     same everywhere (published).
//   - The countries share one biology, but for † one factor on invasion. The two other high-risk groups, hrc and hrnc, have separate regression ratios (ours).
//   - An infection has four stages by duration (published).
//   - They are years 0-1, 1-2, 2-4 and 4+, and time in a lesion counts. Each multiplies clearance by one factor and progression to CIN1 by another
//     (ours).
//   - Invasion grows by invasion_age_factor per decade of age (1 is the published form), so that incidence can keep rising after 50 (ours).
//   - † Young CIN3 regresses, and old CIN3 invades. After t years in it, invasion is multiplied by t² / (t² + invasion_delay²), and regression by
//     cin3_regression_decline per decade (ours).
//   - A woman has one cancer, credited to the first genotype to invade. It advances and gives symptoms at rates by stage. Incidence counts diagnoses.
//     From diagnosis she neither carries nor acquires high-risk genotypes (ours).
//   - She then dies at her stage's rate, and is cured after ten years. † Each stage has a rate with treatment and one without, and the country a
//     share treated, fitted to GLOBOCAN's ratio of mortality to incidence, which a scenario can raise. Edition 1 fits one factor on all stages
//     instead (ours).
//
// # HIV
//
// hiv.go has one life, epidemic.go and hivcohorts.go the hazards that a series implies, and hiveffects.go what it does to HPV.
//
//   - Infection comes at 15 to 79, at hazards that give the series' incidence in the real population, by the country's ratios of sex and age (UNAIDS;
//     Spectrum).
//   - In the 20 years before the series, incidence is a wave that is fitted to its first prevalence. No later prevalence is used (ours).
//   - Each activity level has a ratio of risk for life, which leaves the cohort's incidence as it is. Women who never have sex have no risk, but
//     nobody else's first sex is waited for (assumed; L3 women's is chosen for sex workers' prevalence).
//   - Untreated HIV has four stages, and then kills. People infected at 20, 30, 40 and 50 live 14, 12, 10 and 9 years on average (fitted to
//     Spectrum).
//   - ART starts, or stops, at the hazard that gives each sex its coverage at the year's end. Each later stage starts four times as fast (assumed,
//     with UNAIDS's deaths and prevalence in view).
//   - On ART, deaths from HIV go by the stage at its start, and fall from 2001 to 2021 (rounded from Spectrum).
//   - The life table is taken to be of 2015-2019, and the model's deaths from HIV in those years are taken out of it. At least a fifth of each rate
//     stays (ours).
//   - Untreated HIV multiplies HPV's risk per act, clearance, progression, regression and invasion, the odds that a treatment fails, and death from a
//     cancer. ART raises each factor to one power below 1, at once (fitted).
package agents
