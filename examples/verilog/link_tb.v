// A generator and a checker, with a link between them that flips three bits. To run it:
//   dvfcsr verilog fast128 --arch galois --width 16 -o fast128.v
//   dvfcsr checker fast128 --width 16 -o fast128_checker.v
//   iverilog -o link link_tb.v fast128.v fast128_checker.v && vvp link
module link_tb;
  reg clk = 0, rst = 1;
  reg [31:0] noise = 0;
  wire [31:0] data, errors;
  wire valid, locked;

  fast128 generator(.clk(clk), .rst(rst), .out_tdata(data), .out_tvalid(valid), .out_tready(1'b1));
  fast128_checker receiver(
    .clk(clk), .rst(rst), .in_tdata(data ^ noise), .in_tvalid(valid),
    .locked(locked), .errors(errors));

  always #5 clk = ~clk;

  initial begin
    @(negedge clk) rst = 0;
    repeat (100) @(negedge clk);
    noise = 32'h0001_0081;
    @(negedge clk) noise = 0;
    repeat (20) @(negedge clk);
    $display("locked %0d, errors %0d", locked, errors);
    $finish;
  end
endmodule
