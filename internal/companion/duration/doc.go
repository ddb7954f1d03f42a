// Package duration gives the steady-state prevalence of one HPV genotype by age
// when clearance slows with time since infection, and fits it to a survey
// (after Baussano et al., PLoS ONE 2013, doi:10.1371/journal.pone.0081171).
//
// A fit estimates one value for both sexes, with everything else held. Rows of women and men are fitted together, and a single age means that
// completed year. Prevalence determines only the product of transmission and partner rates, so --estimate takes transmission or activity_scale, not
// both. The lower bound of either is where R₀ is 1.001.
//
// # Equations
//
// Each sex has four activity classes and ages a from 14 to 85. S is susceptible, I(τ) infected τ years ago, R immune for life.
//
//	∂S/∂t + ∂S/∂a         = (1−α) ∫χI dτ − (λ + μ) S
//	∂I/∂t + ∂I/∂a + ∂I/∂τ = −(χ(τ) + μ) I,    I(0) = λS
//	∂R/∂t + ∂R/∂a         = α ∫χI dτ − μR
//
// People in age group i and class l offer W = N k_l f_i partnerships a year. With primes for the other sex:
//
//	ρ(il→jm) = [ε_a Σ_m W′(jm) / ΣΣW′ + (1−ε_a) δ_ij] × [ε_c W′(jm) / Σ_m W′(jm) + (1−ε_c) δ_lm]
//	F        = (Wρ of women)^(1−θ) × (Wρ of men)^θ
//	λ(il)    = β Σ_jm F(il,jm) × prevalence′(jm) / N(il)
//
// Here ε = 1 is random mixing, the reverse of assortativity. The steady state comes from following a cohort under a fixed λ and recomputing λ until
// it stops changing. R₀ is the square root of the spectral radius of the men-to-women-to-men step without depletion of susceptibles. At or below 1
// there is no endemic state.
//
// # What is reconstructed, and what matches
//
// The equations for I, R, entry, ρ and balancing are damaged in the supplement and were repaired. The numerical scheme, R₀ and the fit are ours. The
// default life table, France's of 2005-2010, is a stand-in.
//
// No published result is reproduced: that would need the paper's behaviour tables and its Italian and Swedish surveys. The defaults mix two fits (the
// 2010 model put β near 0.4) and are an illustration. The tests check closed forms, recover known β and α from simulated counts, and match an
// independent implementation of these equations to every digit that it gives.
//
// The scheme is first order. Prevalence in women aged 14-84 is 1.778% with the default 12 steps a year, 1.726% with 24, 1.701% with 48 and 1.679%
// with 384.
package duration
