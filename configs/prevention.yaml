# Built-in vaccines, tests, treatments, algorithms, unit costs and disability weights. A study file changes them,
# or adds to them, with the same keys. Costs are US dollars. The costs of delivering a dose
# and of caring for a cancer come with each country.
#
# PRIME is the model at github.com/lshtm-vimc/prime, commit e69720b. Figures "as used in"
# a model were read there and not in the original paper.

vaccines:
  bivalent:
    genotypes: [16, 18]
    cross_protection: {31: 0.771, 33: 0.431, 45: 0.79, 52: 0.189}
    source: >-
      Full, lifelong protection is the base case of HPV-ADVISE LMIC (Drolet et al. 2021);
      that one dose gives it too is an assumption. Cross-protection: Malagón et al. 2012, as used in PRIME
    price: {value: 4.5, source: "PRIME's default of 9 for two doses"}
  quadrivalent:
    genotypes: [16, 18, 6, 11]
    cross_protection: {31: 0.462}
    source: >-
      Full, lifelong protection is the base case of HPV-ADVISE LMIC (Drolet et al. 2021);
      that one dose gives it too is an assumption. Cross-protection: Malagón et al. 2012, as used in PRIME
    price: {value: 4.5, source: "PRIME's default of 9 for two doses"}
  nonavalent:
    genotypes: [16, 18, 31, 33, 45, 52, 58, 6, 11]
    source: >-
      Full, lifelong protection is the base case of HPV-ADVISE LMIC (Drolet et al. 2021);
      that one dose gives it too is an assumption
    price: {value: 4.5, source: "Assumption: the same as the other vaccines"}

tests:
  cytology:
    # ASC-US or worse. The published row for women without a lesion sums to 101, hence 3/101.
    positive: {no_infection: 0.0297, infection: 0.0297, cin1: 0.59, cin2: 0.8, cin3: 0.8, cancer: 1}
    management: guideline
    source: HPV-ADVISE LMIC technical appendix
    cost: {value: 7, source: Assumption}
  via:
    positive: {no_infection: 0.12, infection: 0.12, cin1: 0.25, cin2: 0.4, cin3: 0.4, cancer: 0.8}
    consistency: 0.5
    management: treat
    source: >-
      Against a reference other than colposcopy, VIA finds 26% to 56% of CIN2 or worse (Vedantham 2010; Gravitt 2010; Zhao 2012), and
      the WHO's modelling used 30% to 60% (Simms 2023). Specificity: 87.5% in Gravitt 2010. CIN1, cancer and the consistency are assumptions
    cost: {value: 3, source: Assumption}
  via-triage:
    like: via
    positive: {no_infection: 0.25, infection: 0.25, cin1: 0.4, cin2: 0.6, cin3: 0.6, cancer: 0.9}
    source: >-
      VIA of a woman who is known to have HPV finds 60% of CIN2 or worse, with a specificity of 75%, as used in the Harvard model.
      Baena 2023 found 86% of CIN3 or worse, and 25% to 95% by provider. CIN1, cancer and the consistency are assumptions
  hpv:
    genotypes: [16, 18, 31, 33, 35, 39, 45, 51, 52, 56, 58, 59, 66, 68]
    positive: {no_infection: 0, infection: 0.9, cin1: 0.9, cin2: 0.94, cin3: 0.94, cancer: 0.94}
    management: treat
    source: >-
      CIN2 or worse: 91% to 95% in Arbyn 2014, and 88% to 96% in the WHO's modelling (Simms 2023). Below CIN2: HPVsim 2.0's default.
      The 14 genotypes are an assumption
    cost: {value: 10, source: Assumption}
  hpv-self:
    like: hpv
    positive: {no_infection: 0.03, infection: 0.86, cin1: 0.86, cin2: 0.86, cin3: 0.86, cancer: 0.86}
    source: >-
      A self-taken sample finds 86% of CIN2 or worse (Zhao 2012, JNCI), and is 2 points less specific than a clinician's (Arbyn 2014).
      The values below CIN2 are assumptions that give about that
    cost: {value: 10, source: "Assumption: the same as a clinician's sample"}

treatments:
  ablation:
    kind: ablation
    cure: 0.82
    clearance: 0.61
    immunity: 1
    unfit: {no_infection: 0.1, infection: 0.1, cin1: 0.1, cin2: 0.15, cin3: 0.25, cancer: 0.9}
    source: >-
      Cure of CIN2 or CIN3: 82.6% by cryotherapy, and 82.4% by heat in low- and middle-income countries (de Fouw 2019).
      Clearance: as used in the DRIVE model of South Africa. Unfit with CIN2 or worse: as used in Campos 2017. Below CIN2 it is
      an assumption, between the none of Campos 2017 and the 25% of all VIA-positive women in Baena 2023. The immunity is an assumption
  excision:
    kind: excision
    cure: 0.96
    clearance: 0.81
    immunity: 1
    source: "Cure: as used in Campos 2017. Clearance: as used in the DRIVE model of South Africa. The immunity is an assumption"

# The seven algorithms of the WHO's guideline for screening and treatment of cervical pre-cancer lesions, second edition (2021).
# docs/screening.md says which of their rules could be confirmed. The loss of 10% at each visit follows the WHO's target that 90% be treated.
algorithms:
  who-1:
    source: >-
      The WHO's guideline of 2021, read at second hand: VIA, and treatment.
      The losses are assumptions, and so is taking a positive retest as a positive screen
    steps:
      screen: {test: via, positive: ablation}
      ablation: {treatment: ablation, loss: 10%, visit: same, unfit: excision, next: after-treatment}
      excision: {treatment: excision, loss: 10%, next: after-treatment}
      after-treatment: {wait: 12 months, loss: 10%, next: test-of-cure}
      test-of-cure: {test: via, positive: ablation}
    with_hiv:
      test-of-cure: {negative: second-wait}
      second-wait: {wait: 12 months, loss: 10%, next: second-test-of-cure}
      second-test-of-cure: {test: via, positive: ablation}
  who-2:
    source: >-
      The WHO's guideline of 2021, read at second hand: an HPV test, and treatment.
      The losses are assumptions, and so is taking a positive retest as a positive screen
    steps:
      screen: {test: hpv, positive: ablation}
      ablation: {treatment: ablation, loss: 10%, unfit: excision, next: after-treatment}
      excision: {treatment: excision, loss: 10%, next: after-treatment}
      after-treatment: {wait: 12 months, loss: 10%, next: test-of-cure}
      test-of-cure: {test: hpv, positive: ablation}
    with_hiv:
      test-of-cure: {negative: second-wait}
      second-wait: {wait: 12 months, loss: 10%, next: second-test-of-cure}
      second-test-of-cure: {test: hpv, positive: ablation}
  who-3:
    source: >-
      The WHO's guideline of 2021, read at second hand: cytology, an HPV test for ASC-US, and colposcopy.
      The losses are assumptions, and so is taking a positive retest as a positive screen
    steps:
      screen: {test: cytology, ascus: triage, positive: colposcopy}
      triage: {test: hpv, positive: colposcopy}
      colposcopy: {test: colposcopy, loss: 10%, positive: ablation, negative: recall}
      recall: {wait: 12 months, loss: 10%, next: retest}
      retest: {test: hpv, positive: colposcopy}
      ablation: {treatment: ablation, loss: 10%, unfit: excision, next: after-treatment}
      excision: {treatment: excision, loss: 10%, next: after-treatment}
      after-treatment: {wait: 12 months, loss: 10%, next: test-of-cure}
      test-of-cure: {test: hpv, positive: colposcopy}
    with_hiv:
      test-of-cure: {negative: second-wait}
      second-wait: {wait: 12 months, loss: 10%, next: second-test-of-cure}
      second-test-of-cure: {test: hpv, positive: colposcopy}
  who-4:
    source: >-
      The WHO's guideline of 2021, read at second hand: an HPV test, treatment for 16 and 18, and VIA for other types.
      The losses are assumptions, and so is taking a positive retest as a positive screen
    steps:
      screen: {test: hpv, hpv_16_18: ablation, positive: triage}
      triage: {test: via-triage, loss: 10%, positive: ablation, negative: recall}
      recall: {wait: 24 months, loss: 10%, next: retest}
      retest: {test: hpv, hpv_16_18: ablation, positive: triage}
      ablation: {treatment: ablation, loss: 10%, unfit: excision, next: after-treatment}
      excision: {treatment: excision, loss: 10%, next: after-treatment}
      after-treatment: {wait: 12 months, loss: 10%, next: test-of-cure}
      test-of-cure: {test: hpv, hpv_16_18: ablation, positive: triage}
    with_hiv:
      recall: {wait: 12 months}
      test-of-cure: {negative: second-wait}
      second-wait: {wait: 12 months, loss: 10%, next: second-test-of-cure}
      second-test-of-cure: {test: hpv, hpv_16_18: ablation, positive: triage}
  who-5:
    source: >-
      The WHO's guideline of 2021, read at second hand: an HPV test, VIA, and treatment.
      The losses are assumptions, and so is taking a positive retest as a positive screen
    steps:
      screen: {test: hpv, positive: triage}
      triage: {test: via-triage, loss: 10%, positive: ablation, negative: recall}
      recall: {wait: 24 months, loss: 10%, next: retest}
      retest: {test: hpv, positive: triage}
      ablation: {treatment: ablation, loss: 10%, unfit: excision, next: after-treatment}
      excision: {treatment: excision, loss: 10%, next: after-treatment}
      after-treatment: {wait: 12 months, loss: 10%, next: test-of-cure}
      test-of-cure: {test: hpv, positive: triage}
    with_hiv:
      recall: {wait: 12 months}
      test-of-cure: {negative: second-wait}
      second-wait: {wait: 12 months, loss: 10%, next: second-test-of-cure}
      second-test-of-cure: {test: hpv, positive: triage}
  who-6:
    source: >-
      The WHO's guideline of 2021, read at second hand: an HPV test, and colposcopy.
      The losses are assumptions, and so is taking a positive retest as a positive screen
    steps:
      screen: {test: hpv, positive: colposcopy}
      colposcopy: {test: colposcopy, loss: 10%, positive: ablation, negative: recall}
      recall: {wait: 24 months, loss: 10%, next: retest}
      retest: {test: hpv, positive: colposcopy}
      ablation: {treatment: ablation, loss: 10%, unfit: excision, next: after-treatment}
      excision: {treatment: excision, loss: 10%, next: after-treatment}
      after-treatment: {wait: 12 months, loss: 10%, next: test-of-cure}
      test-of-cure: {test: hpv, positive: colposcopy}
    with_hiv:
      recall: {wait: 12 months}
      test-of-cure: {negative: second-wait}
      second-wait: {wait: 12 months, loss: 10%, next: second-test-of-cure}
      second-test-of-cure: {test: hpv, positive: colposcopy}
  who-7:
    source: >-
      The WHO's guideline of 2021, read at second hand: an HPV test, cytology, and colposcopy.
      The losses are assumptions, and so is taking a positive retest as a positive screen
    steps:
      screen: {test: hpv, positive: triage}
      triage: {test: cytology, loss: 10%, positive: colposcopy, negative: recall}
      colposcopy: {test: colposcopy, loss: 10%, positive: ablation, negative: early-recall}
      recall: {wait: 24 months, loss: 10%, next: retest}
      early-recall: {wait: 12 months, loss: 10%, next: retest}
      retest: {test: hpv, positive: triage}
      ablation: {treatment: ablation, loss: 10%, unfit: excision, next: after-treatment}
      excision: {treatment: excision, loss: 10%, next: after-treatment}
      after-treatment: {wait: 12 months, loss: 10%, next: test-of-cure}
      test-of-cure: {test: hpv, positive: triage}
    with_hiv:
      recall: {wait: 12 months}
      test-of-cure: {negative: second-wait}
      second-wait: {wait: 12 months, loss: 10%, next: second-test-of-cure}
      second-test-of-cure: {test: hpv, positive: triage}

# These two describe no product. They show the kinds that the WHO's preferred product characteristics (2024) describe.
therapeutic_vaccines:
  virus-clearing:
    hypothetical: true
    genotypes: [16, 18]
    clears: {infection: 90%, cin1: 90%, cin2: 0, cin3: 0}
    one_dose: 50%
    immunity: 50%
    source: >-
      Hypothetical. 90% of infections, no precancer and the immunity are after HPVsim's analysis for Rwanda, and the two genotypes after its
      default product. That CIN1 goes as an infection does, and that one dose does half as much, are assumptions
    price: {value: 4.5, source: "Assumption: the same as a prophylactic vaccine"}
  lesion-clearing:
    hypothetical: true
    genotypes: [16, 18]
    clears: {infection: 50%, cin1: 50%, cin2: 90%, cin3: 90%}
    one_dose: 50%
    immunity: 50%
    source: >-
      Hypothetical. 50% of infections, 90% of precancer and the immunity are after HPVsim's analysis for Rwanda. The rest is as for virus-clearing.
      Candidates have done much less: CIN2 or CIN3 regressed in 54%, against 27% with a placebo (Ibrahim Khalil 2023)
    price: {value: 4.5, source: "Assumption: the same as a prophylactic vaccine"}

costs:
  colposcopy: {value: 20, source: Assumption}
  treatment: {value: 25, source: Assumption}
  warts: {value: 0, source: "Assumption: warts cost nothing"}

disability:
  diagnosis: {weight: 0.288, years: 0.4, source: "Global Burden of Disease 2017, as used in PRIME"}
  controlled: {weight: 0.049, years: 4, source: "Weight: Global Burden of Disease 2017, as used in PRIME. The years are an assumption"}
  metastatic: {weight: 0.451, years: 0.77, source: "Global Burden of Disease 2017, as used in PRIME"}
  terminal: {weight: 0.54, years: 0.083, source: "Global Burden of Disease 2017, as used in PRIME"}
  warts: {weight: 0, years: 0, source: "Assumption: warts add no disability"}

discount: {value: 0.03, source: "Assumption: the customary rate"}
