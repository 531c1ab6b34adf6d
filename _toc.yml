format: jb-book
root: book/index
parts:
  - caption: Before you start
    chapters:
      - file: book/prerequisites
      - file: book/sympy-primer
      - file: book/running
  - caption: The frontier, safety first and value at risk
    numbered: 2
    chapters:
      - file: book/01-markowitz
      - file: book/02-safety-first
      - file: book/03-elliptical-families
      - file: book/04-value-at-risk
      - file: book/05-eva-and-raroc
  - caption: Worst cases, utility and estimation error
    numbered: 2
    chapters:
      - file: book/06-robust-portfolios
      - file: book/07-implied-risk-aversion
      - file: book/08-power-utility
      - file: book/09-estimation-risk
  - caption: Bounds, shortfall and backtests
    numbered: 2
    chapters:
      - file: book/10-no-short-sales
      - file: book/11-expected-shortfall
      - file: book/12-out-of-sample
      - file: book/13-your-own-data
  - caption: Factors, views and managing a fund
    numbered: 2
    chapters:
      - file: book/14-factor-models
      - file: book/15-views
      - file: book/16-benchmarks
      - file: book/17-risk-budgets
      - file: book/18-mandates-and-costs
  - caption: Risk and return over time
    numbered: 2
    chapters:
      - file: book/19-many-periods
      - file: book/20-risk-that-changes
      - file: book/21-judging-a-record
  - caption: Review and reference
    chapters:
      - file: book/practice
      - file: book/formulas
      - file: book/notation
      - file: book/glossary
      - file: book/teaching-guide
      - file: book/coverage
      - file: book/corrections
      - file: book/bibliography
      - file: book/api
