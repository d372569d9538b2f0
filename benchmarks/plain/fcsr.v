module fcsr(input clk, input rst, output [31:0] out_tdata);
  reg [127:0] s;
  reg carry;
  wire [32:0] sum = s[31:0] + s[112:81] + carry;
  assign out_tdata = s[31:0];
  always @(posedge clk)
    if (rst) {carry, s} <= 129'h9e3779b97f4a7c15f39cc0605cedc835;
    else {carry, s} <= {sum, s[127:32]};
endmodule
