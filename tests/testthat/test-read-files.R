# One small table, saved in the ways that people save one and read by base R. It
# gives the same result, or an error whose advice leads to that.

survey <- survey_table(30)
check <- function(table, values = v ~ w) table_readers()$check(table, values)
wanted <- check(survey)

saved <- function(table = survey, sep = ",", dec = ".", quote = FALSE) {
  utils::capture.output(utils::write.table(
    table, sep = sep, dec = dec, quote = quote, row.names = FALSE
  ))
}

# The result of the code in a message that starts with `start`, for a column.
follow <- function(error, start, v) {
  text <- conditionMessage(error)
  code <- substring(text, regexpr(start, text, fixed = TRUE))
  eval(str2lang(sub("\\)( if .*|[.])$", ")", code)), list(v = v))
}

test_that("harmless ways of saving change nothing", {
  lines <- saved()
  numbered <- utils::capture.output(utils::write.csv(survey))
  for (text in list(gsub(",", " , ", lines), numbered, paste0(lines, ","))) {
    expect_equal(expect_silent(check(read.csv(text = text))), wanted)
  }
  for (read in table_readers()) {
    expect_message(
      found <- read(read.csv(text = c(lines, ",,,")), "v"), "Dropped 1 row"
    )
    expect_equal(found, read(survey, "v"))
  }
})

test_that("a file that was read as one column is told how to be read", {
  cures <- c(";" = "read.csv2", "\t" = "read.delim", " " = "read.table")
  for (sep in names(cures)) {
    table <- read.csv(text = saved(sep = sep))
    for (read in table_readers()) {
      expect_refused(read(table, v ~ w), "data", cures[[sep]])
    }
    expect_refused(field_sampler(cov_nugget(), table), "data", cures[[sep]])
  }
  expect_refused(check(read.csv2(text = saved())), "data", "read.csv\\(")
  cut <- read.csv(text = c("x;y;v", "1;2;3,5", "4;5;6,5"))
  expect_refused(check(cut), "data", "semicolons")
})

test_that("a header among the rows, and a table of no rows, are named", {
  titled <- read.csv(text = c("Survey of 2021,,,", saved()))
  expect_refused(check(titled), "data", "in row 1.*`skip`")
  headless <- read.csv(text = saved(), header = FALSE)
  expect_refused(check(headless), "data", "header = TRUE")
  for (read in table_readers()) {
    expect_refused(read(survey[0, ], v ~ w), "argument", "has no rows")
  }
})

test_that("separators in numbers have a cure, in whichever column", {
  large <- transform(survey, x = x + 1000, w = 1000 * w + 1000.5, v = v + 1000)
  for (column in c("v", "x", "w")) {
    for (marks in list(c(",", "."), c(".", ","))) {
      table <- large
      table[[column]] <- formatC(
        large[[column]], format = "f", big.mark = marks[1],
        decimal.mark = marks[2], digits = 4
      )
      error <- expect_refused(check(table), "data", paste0("`", column, "`"))
      error$message <- sub(" If it holds categories.*", "", error$message)
      table[[column]] <- follow(error, "as.numeric(", table[[column]])
      expect_equal(table, large)
    }
  }
  commas <- read.csv(text = saved(sep = ";", dec = ","), sep = ";")
  expect_refused(check(commas), "data", "dec = \",\"")
})

test_that("only words are taken for missing values", {
  for (cell in c("n/a", "#DIV/0!", "\uff11\uff12", "about 12")) {
    table <- transform(survey, v = replace(v, 2, cell))
    said <- conditionMessage(expect_refused(check(table), "data", "row 2"))
    expect_equal(grepl("na.strings", said), cell %in% c("n/a", "#DIV/0!"))
  }
})

test_that("dates as text have a cure that reads them rightly", {
  model <- cov_space_time(cov_exponential(30), cov_exponential(2))
  days <- as.Date("2021-03-01") + rep(0:1, 15)
  for (format in c("%d/%m/%Y", "%d.%m.%y")) {
    table <- cbind(survey, date = format(days, format))
    error <- expect_refused(cross_validate(model, table, "v"), "argument")
    expect_equal(follow(error, "as.Date(", table$date), days)
  }
})

test_that("a random effect is refused, and an or is not", {
  table <- transform(survey, soil = factor(1:3), a = w > 0.8, b = x > 80)
  for (formula in c(v ~ (1 | soil), v ~ w + (w | soil))) {
    expect_refused(check(table, formula), "argument", "factor\\(soil\\)")
  }
  expect_equal(check(table, v ~ (a | b)), check(table, v ~ I(a | b)))
})
