# The operator's panel. A page is twelve columns wide, and four rows fill a screen of 800 x 480.
title: Bearing press
controls: [start, stop, reset]
pages:
  - title: Press
    tiles:
      - {mimic: press.svg, width: 5, height: 4}
      - plot: mem.last.curve.force
        against: mem.last.curve.travel
        count: mem.last.points
        label: Force over the last stroke
        range: [0, 25]
        width: 4
        height: 3
      - {value: mem.last.verdict, label: Last part, width: 3}
      - {value: mem.last.force, label: Fitting force, decimals: 1, range: [0, 25], width: 3}
      - {value: box.parts, label: In the box, width: 3}
      - {value: mem.parts, label: Parts, width: 4}
      - {value: mem.rejects, label: Rejects, width: 3}

  - title: Set-up
    tiles:
      - {mimic: press.svg, width: 5, height: 4}
      - {input: mem.mode, label: Mode, confirm: "Change the mode? In auto, the press starts by itself.", width: 4}
      - {lamp: mem.ready, label: Hydraulics, on: Ready, off: Not ready, abnormal: false, width: 3}
      - {hold: mem.jog, label: Jog down in manual, width: 4}
      - {button: cell.tare, label: Tare, confirm: "Take the present force as zero?", width: 3}
      - {value: cell.net, label: Force, decimals: 1, range: [0, 40], width: 4}
      - {value: motor.value, label: Pump, decimals: 0, range: [0, 80], width: 3}
      - {value: oil.pressure, label: Oil pressure, decimals: 0, limits: [80, null], range: [0, 250], width: 4}
      - {value: oil.temperature, label: Oil temperature, decimals: 1, limits: [null, 70], range: [0, 100], width: 3}

  - title: Recipes
    tiles:
      - {input: mem.recipe, label: Bearing, confirm: "Change the bearing?", width: 4}
      - {value: limit.loose, label: Too loose below, width: 4}
      - {value: limit.tight, label: Too tight above, width: 4}
      - table: mem.recipes
        label: Recipe
        labels: [Name, Loose, Tight, Overload, From, To, Seated, Relief, Pump, Box]

  - title: Trends
    tiles:
      - trend: [oil.temperature, oil.pressure]
        label: Oil
        labels: [Temperature, Pressure]
        span: 2min
        range: [0, 100]
        height: 4

  - title: Parts
    tiles:
      - {log: parts, label: The latest parts, labels: [Part, Bearing, Verdict, Force], decimals: 1, height: 4}

  - title: Alarms
    tiles:
      - {alarms: all, height: 4}
