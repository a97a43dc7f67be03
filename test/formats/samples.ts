/** Fixed MPS with spaces in names, a column that goes on, a set without a name, a remark and a numbered card. */
export const FIXED_MPS = `NAME          TWO WORDS
ROWS
 N  COST
 L  LIM 1
 G  LIM 2
 E  BAL
 N  SPARE
COLUMNS
    X ONE     COST               1.0   LIM 1              1.0           00000010
              LIM 2              1.0   $ goes on
    X 2       COST               2.0   LIM 1              1.0
    X 2       BAL               -1.0   SPARE              3.0
RHS
              LIM 1              4.0   LIM 2              1.0
RANGES
    RNG 1     LIM 1              2.5   BAL                2.0
BOUNDS
 UP BND 1     X ONE              4.0
 FR BND 1     X 2
ENDATA
`;

export const RICH_LP = `\\ a comment
Maximize
 gain: 3 x - 2.5e1 y[1,2] + 7
Subject To
 a: x + 10 y[1,2]
    - z <= 4
 -1 <= z - x <= 8
Bounds
 -inf <= x <= 5
 z free
Binaries
 y[1,2]
End
`;
