// Syntax that a printer of random texts does not come up with.

export const RARE_YAML = [
  `\
# note0
? a
: - 1 # aside
  # note1
  - 2
? b
? 'c'
: d: 1
  e:
`,
  `\
- [a: 1, ? b : 2, 'c':[3]]
- {a, "b":1, ? c, d: , e: [x
   y]}
-
- - - 1
`,
  `\
&k a: &v b
c: {*k : *v, *v : 1}
d:
  *v : *k
!!str 1: !!str 2
`,
  `\
a: &a {x: 1}
b: &b
  # note0
  y: [2]
c:
  z: 3
  <<: [*a, *b]
d: *b
e: *b
<<: *a
`,
  `\
a: |2-
    x
  y
# note0
b: >+ # aside
  x
  y

c:
- |
 z
`,
  `\
--- !!map
a:
  # note0
  &a
  # note1
  - 1
    # note2
b:
  text
  more
    # note3
c: 'one

  # two'
d: *a
...
`,
  `\
a: [ # aside
  # note0

  1, 2, # aside
  # note1
  3
  # note2
 ]
`,
  `\
  a:
      b: 1 # long
           # note0


  # note1

  c: 2
`,
];

export const TAGGED_YAML = [
  `\
a: !Ref x # aside
# note0
b: !If
  # note1
  - !Not [!Ref y, 1]
  - !No
c: &c !Sub |
  text
d: *c
e: !Map
  k: {v: !A 'b', w: !B {}}
`,
  `\
!Root
# note0
- !A
  a: 1
- &x !B [1]
- *x
- *x
`,
];

export const RARE_JSONC = [
  `\
[/* a */ 1 /* b */, /* c */ {"a" /* d */ : /* e */ [ ], "b":{/* f */}} /* g */]`,
  `\
{ // aside
  // note0

  /* note1
   */
  "a": 1 // aside
  , "b": [
    1, 2,

    // note2
    3,
  ],
  "c":
    // note3
    4
}`,
];
