// Package countryfiles builds a country from the files that modellers have: downloads from
// the UN, WHO, IARC and DHS, or tables typed in a spreadsheet. It derives the calibration
// targets, and fills what is missing from another country.
//
// # Layouts
//
//   - Sexes, years or ages can run down a column or across the header. Ages can be age_min and age_max, or only each group's lowest age. The sex can
//     also be in the title or the file's name.
//   - A file with many countries gives the rows that match --name, by name, ISO code or UN code. Vietnam finds Viet Nam. --rows-of gives another name
//     to look for.
//   - The columns study (or survey), area, year and source tell studies apart. Each study is one observation.
//   - Death rates are those of the latest period, or of 2019 if the file goes on into projections. --year picks another. The last, open group's rate
//     serves for all older ages.
//   - Populations before 1970 (in edition 1, 2000) are left out, unless the file has no later ones.
//   - A total over ages is left out where its parts are all given. A prevalence study's total beside only some subgroups is used too.
//   - Cases become rates with the women of --population. Cancer rates must cover ages 25 to 84; a missing age outside those counts as 0. Deaths need
//     the incidence of the same year. A table with a registry column is a check, unless no national rates are given.
//   - hpv_group is hr (the default), any, or types such as 16/18. population is general (the default), fsw, hiv_positive or any other word.
//   - Cancer types are 16, 18, 31/33/45/52/58 (or those five singly) and other. A study whose shares cannot be parts of 100% is left out, with a
//     message.
//   - Men's behaviour, sex workers' prevalence and other indicators in a table with indicator, value and unit columns become checks for validate.
//   - DHS STATcompiler exports are read for first sex by exact age and for marriage by five-year group.
//
// # Which columns and rows are used
//
// Each table's flag has a twin that names the column, such as --marriage-column "Percent (weighted)". Repeat it to name several, such as one for each
// sex. It also names a column whose heading is not recognised, and picks between two columns of ages, years or sexes.
//
// The more exact heading wins without a flag: In union over Married, HR-HPV (%) over HPV (%), cancer rates over cases, and any named quantity over
// Value.
//
// A column or row that says that it holds something else is left out, and a table with nothing else is refused:
//
//   - Any: Bounds, standard errors, changes.
//   - Any of percentages: Counts, rates per 1,000, shares of the sample.
//   - --mortality: Probabilities (nqx), other columns of a life table, numbers of deaths, deaths from one cause.
//   - --population: Shares, births, deaths, only the urban or rural part.
//   - --cancer: Another site, precancer, prevalence, survival, another standard than Segi's.
//   - --first-sex: Median ages, first marriage, recent sex.
//   - --marriage: Never or ever married; Married where Living together stands apart.
//   - --prevalence: HPV-negative, antibodies, another site; single types or special groups, unless hpv_group or population says so.
//   - --cancer-types: Types in precancer, in healthy women, in another cancer or in adenocarcinomas alone.
//
// These words are known in English only. If a heading misleads, rename it. The -column flag overrules a title, a file's name, and these doubts about
// the numbers:
//
//   - Whole numbers without a unit stand beside a total that they could be out of, or give a prevalence above 50.
//   - A plain % is each row's part of the sample, or is not the positives' part of those tested.
//   - A column of numbers beside a run of years or ages has no such heading.
//
// # Units
//
// A unit is read from the header, a unit column, the title or a footnote. Where none states it and the values could be either, the command stops and
// names the flag. No flag is needed in these cases:
//
//   - --mortality-per: The values can only be rates per person-year.
//   - --population-unit: The file is the UN's, or one sex adds up to a million.
//   - --cancer-unit: The column is named cases or deaths.
//   - --cancer-measure: The header, title or file name says. An unlabelled table by age is incidence.
//   - --proportions: A value is above 1 or has a % sign, the column is named share, or cancer types add up to 1.
//
// A high-risk prevalence below 1, and 30 times below the study's others, may be a share among percentages. It needs a % sign, or --proportions
// percent.
//
// # HIV
//
// UNAIDS's workbook needs its sheet named, as in estimates.xlsx#HIV2025Estimates_ByYear. AIDSinfo's can be the file of all estimates, or one for each
// indicator under its own name.
//
//   - An indicator is known by its heading or its row, or else by the title or the file's name. Bounds, counts, and other ages or groups are left
//     out.
//   - Incidence and prevalence are of both sexes at 15-49, and must begin between 1970 and 2000. ART is by sex, or else of adults, or else of all
//     ages.
//   - Of two sources or rounds in the files, the one that ends later is used. ART that begins after 2004 rises evenly to it from 0 in 2003.
//   - A gap, a coverage above 100%, and incidence in percent are refused with their line. Without a stated unit, the last shows by a prevalence that
//     is too high for it.
//
// # Targets
//
// A band of hr_prevalence takes the general-population studies that cover its middle. One with fewer than two different values adds its neighbours',
// outwards. hpv_16_18_prevalence takes any study but of sex workers or women with HIV: 16/18, or 16 plus 18, or 16 alone. The last band of incidence
// is 65-74.
package countryfiles
