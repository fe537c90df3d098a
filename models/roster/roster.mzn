% Rostering with cover: each guard works a legal line of duties, and an agency fills what the guards leave.

include "regular.mzn";

set of int: Duty = 1..3;  % a rest, a day or a night
set of int: Work = 2..3;
int: guards;
int: days;
set of int: Guard = 1..guards;
set of int: Date = 1..days;
array[Date, 1..2] of int: needed;  % by day and by night
array[Guard] of int: agreed_pay;
array[Guard, Date] of int: against_day;
array[Guard, Date] of int: against_night;
array[Duty] of int: pay = [0, 5, 7];
int: agency_fee = 25;

% A spell is up to three days and then up to two nights, two duties at least. Two rests follow a night.
% States: 1 rested, 2-4 days worked, 5 a spell's first duty was a night, 6-7 nights worked, 8 one rest to go.
array[1..8, 1..3] of int: after = [|
  1, 2, 5 | 0, 3, 6 | 1, 4, 6 | 1, 0, 6 | 0, 0, 7 | 8, 0, 7 | 8, 0, 0 | 1, 0, 0 |];

array[Guard, Date] of var Duty: duty;
constraint forall(g in Guard)(regular(duty[g, ..], 8, 3, after, 1, 1..8));
constraint forall(g in Guard)(
  let { var int: earned = sum(d in Date)(pay[duty[g, d]]) } in
  agreed_pay[g] <= earned /\ earned <= agreed_pay[g] + 2
);

array[Date, Work] of var 0..guards: hired;
constraint forall(d in Date, k in Work)(count(g in Guard)(duty[g, d] = k) + hired[d, k] >= needed[d, k - 1]);

var int: cost = agency_fee * sum(hired)
  + sum(g in Guard, d in Date)([0, against_day[g, d], against_night[g, d]][duty[g, d]]);
solve minimize cost;

output [concat([[".", "d", "n"][fix(duty[g, d])] | d in Date]) ++ "\n" | g in Guard] ++ ["cost: \(cost)\n"];
