// Package serology fits catalytic models, with waning and birth-cohort effects,
// to seroprevalence by age (after Desai et al., Sex Transm Dis 2011,
// doi:10.1097/olq.0b013e31820bc880).
//
// The models follow a supplement that most probably belongs to that paper; the attribution is unconfirmed. Each sex and type is fitted alone. λ is
// seroconversion, which is less than infection.
//
// # Equations
//
// I is the seropositive share at exact age x. It is 0 until --start-age (10 by default; use 0 for a childhood infection).
//
//	yearly steps:   I(x+1) = I + min(λ, 1) (1 − I) − wI
//	--continuous:   dI/dx  = λ (1 − I) − wI
//
// The parts of a model's name, with the bounds of the search, are:
//
//   - constant: λ is the same at all ages; lambda 10⁻⁸ to 1 (10 if continuous).
//   - age: λ = a x² e^(−bx), highest at 2/b; a 10⁻¹² to 10⁴, b 0 to 5.
//   - +waning: antibodies are lost at rate w; w 0 to 1.
//   - +cohort: cohort k has λ max(0, 1 + g (A_ref − A_k)); g −10 to 10 (−1 to 1 if additive).
//   - linear: λ = max(0, b₁ + 2b₂x); b1 10⁻⁸ to 10, b2 −0.1 to 0.1.
//   - farrington: λ = (αx − γ) e^(−βx) + γ; alpha 10⁻⁸ to 100, beta 10⁻⁴ to 5, gamma 0 to 10.
//
// The last two are not among the eight. They are added with --continuous --start-age 0, or when --models names them.
//
// A_k is a cohort's median age at first sex, and A_ref that of the survey's youngest. A cohort that the table lacks copies the nearest one, or with
// --cohort-rule trend follows the least-squares line. --cohort-form additive uses max(0, λ + g (A_ref − A_k)). The four cohort models need
// --first-sex, whose ages are those at the time of the survey.
//
// An age group's prediction is the mean of (I(x) + I(x+1))/2 over its completed ages. A column of single ages is read as exact ages, so list
// midpoints (20.5) for people grouped by completed year. nll leaves out the binomial coefficients, and aic is 2 nll + 2 × parameters. The table's
// "Full AIC" keeps them, as R's glm does.
//
// # What is reconstructed, and what matches
//
// The difference equations and a group's prediction are reconstructed from the supplement's prose, and the exponent of the age curve is repaired. The
// cohort equation is the least certain: the additive form fits the prose as well. The start age and the choice of A_ref are assumptions.
//
// None of the paper's own fits can be checked, since its counts and estimates were not available. These published fits, as the R package serosv 1.2.0
// records them from Hens et al., doi:10.1007/978-1-4614-4072-7, are reproduced with --continuous --start-age 0:
//
//   - Hepatitis A, Bulgaria 1964 (Keiding, J R Stat Soc A 1991;154:371), constant. Published: λ 0.0505004, deviance 97.275, full AIC 219.19. Here:
//     the same.
//   - the same, linear. Published: 0.0442616, 0.00018888. Here: 0.0442617, 0.00018888.
//   - Rubella, UK 1986-87 (Morgan-Capner et al., BMJ 1988;297:770), farrington. Published: 0.070349, 0.202440, 0.036656; NLL 1946.9396. Here:
//     0.070302, 0.202097, 0.036482; NLL 1946.9395.
//
// The published rubella point lies just off the optimum. Eleven fits to HPV16 counts from the US NHANES of 2003-2006 match an independent
// implementation to 0.001 in NLL. These data sets are not distributed here, and their tests skip without them.
package serology
