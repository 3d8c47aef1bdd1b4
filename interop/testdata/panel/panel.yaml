title: <img src=x onerror=alert(1)>
controls: [start, stop]
pages:
  - title: Work
    tiles:
      - {mimic: tank.svg, label: Tank, width: 6, height: 4}
      - {input: mem.target, label: Target}
      - {value: mem.target, label: Force, limits: [8, 40]}
      - {input: mem.grade, label: Grade, confirm: "Change the grade?"}
      - {input: mem.note, label: Note}
      - {hold: mem.jog, label: Jog}
      - {button: mem.trouble, label: Make trouble}
      - {value: rio.level, label: Level}
      - {lamp: rio.valve, label: <img src=x onerror=alert(2)>}
  - title: Recipes
    tiles:
      - {table: mem.recipes, label: Recipe}
  - title: Records
    tiles:
      - {trend: [mem.target], label: Trend, span: 1min}
      - {log: notes, label: Notes}
      - {alarms: all}
