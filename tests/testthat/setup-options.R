# A field that is read by part of its name may be another field tomorrow.
options(warnPartialMatchDollar = TRUE)
