# A pool of connections. Run by `tools/test current`.

test_that("a pool gives the data frame's answers and refusals, and gets its connections back", {
  pool <- connect_to("pool")
  table <- uploaded(pool, database_trial())
  expect_same_fits(table, collected(table))
  expect_same_refusals(table)
  expect_equal(pool$counters$taken, 0)
})
