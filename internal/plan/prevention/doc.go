// Package prevention turns the programmes of vaccination, screening and treatment of a study file into the
// offers, cohort by cohort, that the engine carries out. It owns the catalogue of vaccines,
// tests, treatments, algorithms, unit costs and disability weights. It draws nothing at random and writes no file.
//
// docs/vaccination.md, docs/screening.md and docs/treatment.md have the keys. These are the finer rules.
//
// # Offers
//
//   - People enter the model at 10, so a year's nine-year-olds are that year's entrants, and get their offer as they enter.
//   - A later dose's coverage, in a map, is read for the year when the dose is due; for nine-year-olds, who enter all year, that is the year of the
//     earliest.
//   - The defaults of management and loss follow the year's test.
//   - Each group by HIV status or by vaccination is planned as if people had always been in it. A course that was begun is finished, whatever the
//     status is by then.
//
// # Splitting an entry
//
// These ways of writing one entry as two change no value. Keep the parts next to each other in the list, with no dose cap.
//
//   - By years, with the product by year: every entry.
//   - By years, with to and from: an entry of single ages; vaccination with top_up.
//   - By ages: the items of a screening entry's list, without every or eligible: unscreened; vaccination with top_up.
//
// # A cap on doses
//
// The plan is made beforehand, from the doses that the offers are expected to use in the projected population. An entry's coverage is cut equally at
// all its ages. If the later doses alone exceed the cap, their coverage is cut.
//
// # Screening
//
//   - Attendance is the woman's, and not the entry's: those who attend at 35% are among those who attend at 70%, in every entry. top_up leaves later
//     rounds their years.
//   - unscreened leaves out every woman who has attended an entry above it. Where that entry has attendance: independent, it leaves out only those of
//     the latest round, and of any other that is not yet due again. It takes no account of today's screening.
//   - vaccinate offers a first dose whatever the result. ages, from and to can narrow it, and a woman who declines does so at every round.
//   - One draw decides for life whether a woman is unfit for a treatment.
//   - Today's screening follows the guideline, and takes only its cost from the test cytology.
//
// # Algorithms
//
//   - With like, a step of another kind replaces the inherited one, and inherited steps that are left without use are dropped.
//   - The first step, and any after a wait, is always a visit. Each loss is independent of the others.
//   - A loop ends only by a result, a loss, a diagnosis or death. Today's smears go on for a woman who awaits a recall.
//   - A cancer that colposcopy has just missed is treated in vain, at a step without unfit.
//   - The three managements of an entry with a test are steps too. They have no follow-up, find every woman fit, and leave no immunity.
//
// The rules of the WHO's seven (Guideline for screening and treatment of cervical pre-cancer lesions for cervical cancer prevention, second edition,
// 2021) were read in:
//
//   - HPV tests with or without triage, and with it for HIV; triage by genotype, colposcopy, VIA or cytology; ablation with or without a visible
//     lesion: the guideline's summary and the start of its Annex 5.
//   - The seven numbers, and ASC-US in who-3 and who-7: HPVsim 2.0's example of them.
//   - who-2, who-4 and who-5; recall after a negative triage and after treatment, with HIV and without: IARC's online guide to HPV screening.
//   - Ages and intervals: with HIV, the WHO's digital adaptation kit; without, a third party's summary.
//
// A treatment's immunity is assumed because, without it, husbands reinfect most treated women within a year. Ablation clears only half of infections,
// so even with it too many stay positive. For who-2 in India, with five-yearly screens of the same 70% of women at 30-50 in 2025-2090, from 5 sets of
// 50,000 agents, an immunity of 100% leaves 42% positive a year after treatment, takes 235 million treatments and averts 4.6 million deaths. One of 0
// gives 64%, 341 million and 4.2 million.
//
// VIA's figures are from studies whose reference was not colposcopy, which sees what VIA sees and so flatters it. The default loss of 15% is that of
// the HPV-ADVISE LMIC appendix.
package prevention
