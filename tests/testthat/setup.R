options(designate.progress = FALSE)
