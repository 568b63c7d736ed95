test_that("columns are found by their usual names, in any order and case", {
  table <- data.frame(EventDate = 3, memo = "x", `Target ID` = "b", SENDER = "a")
  expect_identical(tie_text(expect_silent(as_dynamic_network(table))), "a>b@1")
  expect_identical(tie_text(as_dynamic_network(cbind(time = 1, to = 2, from = 3))), "3>2@1")
  expect_identical(tie_text(as_dynamic_network(table, from = 3, to = "sender")), "b>a@1")
})

test_that("columns with other names are used only where there is no choice, with a note", {
  table <- data.frame(x = as.Date("2024-01-01"), lender = "a", borrower = "b")
  expect_message(
    net <- as_dynamic_network(table, period = "day"),
    "column \"lender\" as `from`, column \"borrower\" as `to`, column \"x\" as `time`"
  )
  expect_identical(tie_text(net), "a>b@1")
  table$bank <- "c"
  expect_refusal(as_dynamic_network(table), "Cannot tell which column is `from`, `to` among")
  expect_refusal(as_dynamic_network(data.frame(from = 1, to = 2, weight = 1)), "Set `time`")
  time_first <- data.frame(V1 = c(20, 40, 60), V2 = 1:3, V3 = c(2L, 3L, 1L))
  expect_refusal(as_dynamic_network(time_first), "Cannot tell which column")
})

test_that("ambiguous and impossible choices are refused", {
  table <- data.frame(from = 1, to = 2, year = 2020, month = 1)
  expect_refusal(as_dynamic_network(table), "could be `time`: \"year\", \"month\"")
  expect_refusal(as_dynamic_network(table, time = "day"), "position of one column, not \"day\"")
  expect_refusal(as_dynamic_network(table, time = 5), "The columns are \"from\", \"to\"")
  expect_refusal(as_dynamic_network(table, from = 1, to = 1), "`from` and `to` are both column")
})
