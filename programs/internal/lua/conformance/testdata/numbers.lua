print(tonumber("1e3"), tonumber("12\r"), "010" + 0, 0.1 + 0.2, math.huge == 1 / 0) --> 1000	12	10	0.3	true
print(tonumber("1_0"), tonumber("0b1"), tonumber(""), tonumber("ff", 16), 010) --> nil	nil	nil	255	10
print(1e15, 2 ^ 53, 1e100, -1 / 0, 1 / 3 .. "") --> 1e+15	9.007199254741e+15	1e+100	-inf	0.33333333333333
print(5.5 % 2, -1 % 3, 1 % -3, 1 % 0.1) --> 1.5	2	-2	0
print(math.floor(math.log10(1000)), 10 ^ 23 == 1e23 or 10 ^ 22 == 1e22, 10 ^ -5 == 1e-5, 8 ^ (1 / 3), 4 ^ 0.5) --> 3	true	true	2	2
for i = "1", "1" do print(i) end --> 1
