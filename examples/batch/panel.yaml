# The operator's panel. A page is twelve columns wide, and four rows fill a screen of 800 x 480.
title: Batching plant
controls: [reset]
pages:
  - title: Plant
    tiles:
      - {mimic: plant.svg, width: 8, height: 4}
      - {value: mem.batch.step, label: Step, width: 4}
      - {input: mem.selected, label: Next recipe, width: 4}
      - {button: mem.request, value: start, label: Start batch, width: 2}
      - {button: mem.request, value: hold, label: Hold, width: 2}
      - {button: mem.request, value: resume, label: Resume, width: 2}
      - {button: mem.request, value: abort, label: Abort, confirm: "Abort the batch? It has to be drained.", width: 2}

  - title: Recipes
    tiles:
      - {table: mem.recipes, label: Recipe, labels: [Name, Water, Syrup, Juice, Acid, Speed, Time], height: 4}

  - title: Shifts
    tiles:
      - {value: mem.shift.now.batches, label: Batches this shift, width: 3}
      - {value: mem.shift.now.kg, label: Made this shift, decimals: 0, width: 3}
      - {value: mem.shift.last.batches, label: Batches last shift, width: 3}
      - {value: mem.shift.last.kg, label: Made last shift, decimals: 0, width: 3}
      - {trend: [mixer.weight], label: Mixer, labels: [Weight], span: 2min}

  - title: Batches
    tiles:
      - {log: batches, label: The latest batches, labels: [Batch, Recipe, Weight], decimals: 1, height: 4}

  - title: Alarms
    tiles:
      - {alarms: all, height: 4}
