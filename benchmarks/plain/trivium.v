module trivium(input clk, input rst, output [31:0] out_tdata);
  reg [92:0] a;
  reg [83:0] b;
  reg [110:0] c;
  wire [31:0] t1 = a[31:0] ^ a[58:27], t2 = b[31:0] ^ b[46:15], t3 = c[31:0] ^ c[76:45];
  assign out_tdata = t1 ^ t2 ^ t3;
  always @(posedge clk)
    if (rst) {a, b, c} <= {3{96'h9e3779b97f4a7c15f39cc061}};
    else begin
      a <= {t3 ^ c[32:1] & c[33:2] ^ a[55:24], a[92:32]};
      b <= {t1 ^ a[32:1] & a[33:2] ^ b[37:6], b[83:32]};
      c <= {t2 ^ b[32:1] & b[33:2] ^ c[55:24], c[110:32]};
    end
endmodule
