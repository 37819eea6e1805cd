# Makes each of the `wordings` an object of its own, once the words-on-*.R files have filled the
# table. R then loads only those that a result needs, where the whole table would slow a first fit.

list2env(stats::setNames(wordings, paste("wording:", names(wordings))), environment())
