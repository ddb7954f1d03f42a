// Package assortativity measures the association between HPV and a harmless risk
// factor that partner choice alone produces (Lemieux-Mellouki et al., Epidemiol
// Infect 2016;144:1490-9). Smoking stands for the risk factor throughout.
//
// Smokers are more often highly active and tend to pair with smokers, so their partners carry more infection, and adjusting for a person's own
// activity does not remove that.
//
// # Equations
//
// There is one sex and no age. The four classes are activity i by smoking s. X is susceptible, Y infected, Z immune for life, and y = Y/N.
//
//	dX/dt = μN − λX + (1−ω)σY − μX      dY/dt = λX − (σ+μ)Y      dZ/dt = ωσY − μZ
//	λ(is) = π n_i Σ_jt p(is→jt) y(jt)
//
// A partner is drawn from one of four pools, in proportion to the partnerships N n that each class in the pool offers:
//
//   - same activity and smoking: c ε₁ ε₂
//   - same activity: ε₂ (1 − c ε₁)
//   - same smoking: ε₁ (1 − c ε₂)
//   - everyone: 1 − ε₁ − ε₂ + c ε₁ ε₂
//
// Here ε = 1 is fully assortative, the reverse of duration and ode. Inputs that make a weight negative are refused.
//
// An adjusted ratio is the mean of the two activity strata's ratios, weighted by their sizes. R₀ is the spectral radius of π n p / (σ+μ). At or below
// 1 there is no endemic state and the ratios are undefined. Fully assortative choice can leave part of the population free of infection. A stratum
// with nobody infected then counts as a ratio of 1, and one where only smokers are infected leaves the ratios undefined. Both give a warning.
//
// # What is reconstructed, and what matches
//
// The equation for X, the adjusted odds ratio and R₀ are reconstructed. The other equations were repaired from damaged ones in the supplement. No
// default is known to be the paper's. Borrowed values are from Am J Epidemiol 2016;184:873, doi:10.1093/aje/kww152, Table 1. Immunity wanes in that
// model, but not here.
//
// The paper's adjusted odds ratio of 1.51 is not reproduced: the defaults give 1.33. The 1.51 at ε₁ = 1 is a coincidence, not a replication. Its
// qualitative findings do hold. The bias needs both choice by smoking and a link between smoking and activity, and it grows with each of them and
// with a lower R₀. With --set:
//
//   - nothing: R₀ 3.196, adjusted odds ratio 1.326
//   - smoking_assortativity=0: R₀ 2.996, adjusted odds ratio 1
//   - smoking_assortativity=1: R₀ 3.467, adjusted odds ratio 1.509
//   - smokers_high=0.7: R₀ 3.428, adjusted odds ratio 1.645
//   - transmission=0.4: R₀ 1.618, adjusted odds ratio 1.802
//
// The tests check closed forms, and match an independent implementation of these equations to every digit that it gives.
package assortativity
