version: 1
jobs:
  - template: own.ipynb
    files: [sheet.csv]
  - template: analysis
    files: [sheet.x*]
    parameters: {title: 1.10, direction: lower, confidence_level: 0.9}
    grid:
      method: [el, wald]
  - template: simulation
    parameters:
      auc: 0.7
      replicates: 200
      designs: [[20], {controls: [10, 10], cases: [14, 6]}]
