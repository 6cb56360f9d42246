using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

/// <summary>Each option and measure against a case worked by hand.</summary>
public class OptionTests
{
    private static readonly Function X = Variables(1)[0];

    // At x = 0.25, |x| has the pieces (0, 1) and (−0.5, −1). With both, h = −0.25 leads to the kink; with one, h = −1.
    [Theory]
    [InlineData(0.4, 1)]
    [InlineData(0.5, 0.0625)]
    public void Nu_decides_which_pieces_of_a_max_count(double nu, double normSquared)
    {
        Verify.Close(normSquared, Minimizer.Minimize(Abs(X), [0.25], new() { Nu = nu, Adaptive = false }).Trace[0].Stationarity);
        Verify.Close(normSquared, Minimizer.Minimize(Abs(X), [0.25], new() { Nu = nu, MaxIterations = 0 }).Omega2);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    public void The_primal_direction_ends_at_the_box(double radius)
    {
        var options = new DescentOptions { Method = DescentMethod.Primal, BoxRadius = radius, MaxStep = 1, MaxIterations = 1 };
        Verify.Close([radius], Minimizer.Minimize(Abs(X - 10), [0], options).Point);
    }

    [Fact]
    public void Omega_is_the_least_norm_and_omega2_the_norm_of_the_step()
    {
        // The line through (0, 1) and (−0.5, −1) is at a squared distance of 1/17 from the origin.
        DescentResult found = Minimizer.Minimize(Abs(X), [0.25], new() { MaxIterations = 0 });
        Verify.Close([1.0 / 17, 1.0 / 16], [found.Omega, found.Omega2]);
    }

    [Fact]
    public void A_steps_stationarity_is_that_of_the_active_vertices_alone()
    {
        DescentStep jump = Minimizer.Minimize(Min(X * X, Pow(X - 3, 2) - 1), [0]).Trace[0];
        Assert.Equal((8, 0), (jump.Offset, jump.Stationarity));
    }

    [Theory]
    [InlineData(double.NaN, -1, 2)]
    [InlineData(0, double.NaN, 2)]
    [InlineData(0, -1, double.NaN)]
    public void A_vertex_that_is_not_a_number_is_neither_taken_nor_taken_for_rest(double b, double price, double norm) =>
        Assert.Equal(DescentStatus.NotANumber, new DescentLoop(new FixedStep()).Run(new OneVertex(new(b, price, norm, 1))));

    private sealed class OneVertex(Direction direction) : IDescentProblem, IVertexFamily
    {
        public double Value => 0;

        public IReadOnlyList<IVertexFamily> Families => [this];

        public int Truncate() => 1;

        public Direction Solve(int vertex) => direction;

        public double ChangeAlong(int vertex, double length) => -1;

        public void Move(int vertex, double length) => Assert.Fail("The loop took the vertex.");
    }
}
