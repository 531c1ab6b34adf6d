format: jb-book
root: book/index
parts:
  - caption: The frontier and its losses
    numbered: 2
    chapters:
      - file: book/01-markowitz
      - file: book/02-safety-first
      - file: book/03-elliptical-families
      - file: book/04-value-at-risk
      - file: book/05-eva-and-raroc
  - caption: Preferences and uncertainty
    numbered: 2
    chapters:
      - file: book/06-robust-portfolios
      - file: book/07-implied-risk-aversion
      - file: book/08-power-utility
      - file: book/09-estimation-risk
  - caption: Practice
    numbered: 2
    chapters:
      - file: book/10-no-short-sales
      - file: book/11-expected-shortfall
      - file: book/12-out-of-sample
      - file: book/13-your-own-data
  - caption: A whole course
    numbered: 2
    chapters:
      - file: book/14-factor-models
      - file: book/15-views
      - file: book/16-benchmarks
      - file: book/17-risk-budgets
      - file: book/18-mandates-and-costs
      - file: book/19-many-periods
  - caption: Reference
    chapters:
      - file: book/practice
      - file: book/running
      - file: book/prerequisites
      - file: book/formulas
      - file: book/notation
      - file: book/glossary
      - file: book/teaching-guide
      - file: book/coverage
      - file: book/corrections
      - file: book/bibliography
      - file: book/api
