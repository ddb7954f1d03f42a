// Package ode projects HPV16/18 vaccination in a compartmental model of 784
// equations (after Ribassin-Majed et al., PLoS ONE 2012;7:e32251). The equations
// are reconstructed from the paper's prose, and two parameters are tuned.
//
// It also follows L. Majed's thesis (Paris 5, 2012, HAL tel-00766857).
//
// # Equations
//
// There are 14 age groups × 4 activity classes × 7 states × vaccinated or not. The two types are pooled, and there is no natural immunity.
//
//	women  dS/dt  = −eλS + γI + r₁C₁ + r₂C₂        men  dS/dt = −eλS + γI
//	       dI/dt  = eλS − (γ + p₁) I                    dI/dt = eλS − γI
//	       dC₁/dt = p₁I − (r₁ + p₂) C₁
//	       dC₂/dt = p₂C₁ − (r₂ + p₃) C₂
//	       dK/dt  = p₃C₂ − νK                      incidence = 10⁵ Σ p₃C₂ / women aged 14-84
//
// e is 1 − efficacy for the vaccinated and 1 otherwise, and susceptibles become vaccinated at the scenario's rate. I, C₁ (CIN1) and C₂ (CIN2/3) are
// infectious. λ, R₀ and the behaviour parameters are those of duration. Everyone also dies at rate μ, and leaves an age group of width w at rate μ /
// (e^(μw) − 1). Entry keeps the population stationary.
//
// A run starts with 1% infected and goes burn_in years (300) without vaccine, with a warning if it has not settled. It uses fourth-order Runge-Kutta
// steps of a quarter year, or shorter ones if the rates need them. At R₀ ≤ 1 there is no endemic state and no reduction.
//
// # What is reconstructed, and what matches
//
// Every equation is reconstructed from prose, and the paper's parameter tables were not available. Screening is implicit in the rates. Borrowed rates
// are converted from six-month probabilities in Br J Cancer, PMC2360200, Table 2. The demography is the UN's for France in 2006, where the paper used
// INSEE's.
//
// Uptake is from Ribassin-Majed, Hill and Lounes, Public Health 2015;129(1). Matching it to the thesis's scenario numbers is an inference, as is
// men's uptake in scenario 2. The 30% in scenario 5 is assumed.
//
// The command prints the falls in incidence beside the published ones (thesis, Table 11). The gaps reach 8.5 points, and the early gain from
// vaccinating men is overstated. Deaths do not match: nobody is cured here, so the baseline has 2,323 deaths for 2,453 cancers a year, where the
// paper gives 1,067 for 3,068 (all types, 2005). Incidence by age was not fitted, and the stationary age structure differs from the real one. The
// tests match an independent implementation of these equations to every digit that it gives.
package ode
