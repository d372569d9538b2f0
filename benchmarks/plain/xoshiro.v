module xoshiro(input clk, input rst, output reg [31:0] out_tdata);
  reg [31:0] a, b, c, d, inner, old_a;
  wire [31:0] bd = b ^ d;
  always @(posedge clk)
    if (rst) {a, b, c, d, inner, old_a, out_tdata} <= {128'h9e3779b97f4a7c15f39cc0605cedc835, 96'h0};
    else begin
      a <= a ^ bd;
      b <= a ^ b ^ c;
      c <= a ^ c ^ (b << 9);
      d <= {bd[20:0], bd[31:21]};
      inner <= a + d;
      old_a <= a;
      out_tdata <= {inner[24:0], inner[31:25]} + old_a;
    end
endmodule
