library(testthat)
library(hpvmicro)

test_check("hpvmicro")
