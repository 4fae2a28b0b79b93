package nl

// switchSuffix marks the binary variables that Write puts in the place of an if.
const switchSuffix = "quasisep_if"
