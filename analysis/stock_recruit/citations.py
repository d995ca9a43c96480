"""The primary sources of the spawner-recruit methods."""

from analysis.core.telling import Citation

BEVERTON_HOLT_1957 = Citation(
    "Beverton and Holt",
    1957,
    "Beverton, R. J. H., and S. J. Holt. 1957. On the dynamics of exploited fish populations. Fishery Investigations, "
    "Series II, volume 19. Ministry of Agriculture, Fisheries and Food, London.",
)
COOK_STEFANSKI_1994 = Citation(
    "Cook and Stefanski",
    1994,
    "Cook, J. R., and L. A. Stefanski. 1994. Simulation-extrapolation estimation in parametric measurement error "
    "models. Journal of the American Statistical Association 89:1314–1328.",
)
DFO_2024 = Citation(
    "DFO",
    2024,
    "DFO (Fisheries and Oceans Canada). 2024. Rapid status approximations for Pacific salmon derived from integrated "
    "expert assessments under Fisheries and Oceans Canada Wild Salmon Policy. Canadian Science Advisory Secretariat, "
    "Science Response 2024/004.",
)
EFRON_TIBSHIRANI_1993 = Citation(
    "Efron and Tibshirani",
    1993,
    "Efron, B., and R. J. Tibshirani. 1993. An introduction to the bootstrap. Chapman and Hall, New York.",
)
HILBORN_1985 = Citation(
    "Hilborn",
    1985,
    "Hilborn, R. 1985. Simplified calculation of optimum spawning stock size from Ricker’s stock recruitment curve. "
    "Canadian Journal of Fisheries and Aquatic Sciences 42:1833–1834.",
)
HILBORN_WALTERS_1992 = Citation(
    "Hilborn and Walters",
    1992,
    "Hilborn, R., and C. J. Walters. 1992. Quantitative fisheries stock assessment: choice, dynamics and uncertainty. "
    "Chapman and Hall, New York.",
)
HOLT_2009 = Citation(
    "Holt et al.",
    2009,
    "Holt, C. A., A. Cass, B. Holtby, and B. Riddell. 2009. Indicators of status and benchmarks for conservation units "
    "in Canada’s Wild Salmon Policy. Canadian Science Advisory Secretariat, Research Document 2009/058.",
)
KORMAN_ENGLISH_2013 = Citation(
    "Korman and English",
    2013,
    "Korman, J., and K. K. English. 2013. Benchmark analysis for Pacific salmon conservation units in the Skeena "
    "watershed. Report for the Pacific Salmon Foundation, Vancouver.",
)
PETERMAN_2003 = Citation(
    "Peterman et al.",
    2003,
    "Peterman, R. M., B. J. Pyper, and B. W. MacGregor. 2003. Use of the Kalman filter to reconstruct historical "
    "trends in productivity of Bristol Bay sockeye salmon. Canadian Journal of Fisheries and Aquatic Sciences "
    "60:809–824.",
)
SCHEUERELL_2016 = Citation(
    "Scheuerell",
    2016,
    "Scheuerell, M. D. 2016. An explicit solution for calculating optimum spawning stock size from Ricker’s stock "
    "recruitment model. PeerJ 4:e1623.",
)
VEHTARI_2021 = Citation(
    "Vehtari et al.",
    2021,
    "Vehtari, A., A. Gelman, D. Simpson, B. Carpenter, and P.-C. Bürkner. 2021. Rank-normalization, folding, and "
    "localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16:667–718.",
)
