using ClusterMcd.Optimization;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

public class ConstraintTests
{
    private static readonly Function[] X = Variables(2);

    private static void Reaches(
        Function f,
        ConvexSet set,
        double[] point,
        double value,
        DescentMethod method = DescentMethod.QrMcd
    )
    {
        Function watched =
            f
            + Smooth(X, x => set.Contains(x.ToArray()) ? 0 : throw new InvalidOperationException("Left the set."), (_, _) => { });
        DescentResult found = Minimizer.Minimize(watched, [7, -9], new() { Constraints = set, Method = method });
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(point, found.Point, 1e-6);
        Verify.Close(value, found.Value);
    }

    [Theory]
    [InlineData(DescentMethod.QrMcd)]
    [InlineData(DescentMethod.Primal)]
    public void A_box_holds_the_optimum_at_its_edge(DescentMethod method) =>
        Reaches(Abs(X[0] - 3) + Abs(X[1] - 0.5), ConvexSet.Box([0, 0], [1, double.PositiveInfinity]), [1, 0.5], 2, method);

    [Fact]
    public void A_max_over_a_ball_is_least_on_the_diagonal() =>
        Reaches(Max(X), ConvexSet.Ball([0, 0], 1), [-Math.Sqrt(0.5), -Math.Sqrt(0.5)], -Math.Sqrt(0.5));

    [Fact]
    public void The_one_norm_on_a_line_is_least_on_an_axis() =>
        Reaches(
            Abs(X[0]) + Abs(X[1]),
            ConvexSet.Equalities(
                new double[,]
                {
                    { 1, 2 },
                    { 2, 4 },
                },
                [2, 4]
            ),
            [0, 1],
            1
        );

    [Fact]
    public void The_distance_to_a_half_plane_is_found() =>
        Reaches(
            Norm(X[0] - 3, X[1] - 3),
            ConvexSet.Inequalities(
                new double[,]
                {
                    { 1, 1 },
                },
                [2]
            ),
            [1, 1],
            Math.Sqrt(8)
        );

    [Fact]
    public void A_min_over_a_cut_ball_takes_the_better_branch() =>
        Reaches(
            Min(X[1] + 0.9, -X[1]),
            ConvexSet
                .Ball([0, 0], 1)
                .Intersect(
                    ConvexSet.Inequalities(
                        new double[,]
                        {
                            { -1, 0 },
                        },
                        [-0.6]
                    )
                ),
            [0.6, 0.8],
            -0.8
        );

    [Fact]
    public void An_infeasible_start_is_projected()
    {
        DescentResult found = Minimizer.Minimize(
            X[0],
            [6, 8],
            new() { Constraints = ConvexSet.Ball([0, 0], 5), MaxIterations = 0 }
        );
        Verify.Close([3, 4], found.Point);
    }

    [Fact]
    public void An_empty_set_is_an_error()
    {
        ConvexSet[] empty =
        [
            ConvexSet.Inequalities(
                new double[,]
                {
                    { 1, 1 },
                    { -1, -1 },
                },
                [0, -1]
            ),
            ConvexSet.Equalities(
                new double[,]
                {
                    { 1, 0 },
                    { 0, 1 },
                    { 1, 1 },
                },
                [1, 1, 3]
            ),
            ConvexSet.Ball([0, 0], 1).Intersect(ConvexSet.Box([2, 0], [3, 1])),
            ConvexSet.Ball([0, 0], 1).Intersect(ConvexSet.Ball([3, 0], 1)),
        ];
        Assert.All(empty, set =>
            Assert.Contains(
                "empty",
                Assert.Throws<ArgumentException>(() => Minimizer.Minimize(X[0], [0, 0], new() { Constraints = set })).Message
            )
        );
        Assert.Contains("empty", Assert.Throws<ArgumentException>(() => ConvexSet.Box([1], [0])).Message);
    }

    [Fact]
    public void A_function_that_is_infinite_outside_an_open_set_is_minimized_inside()
    {
        Function barrier = Compose(X[0], y => y > 0 ? 1 / y : double.PositiveInfinity, y => -1 / (y * y));
        Function f = barrier + 100 * X[0] + Abs(X[1]);
        DescentResult found = Minimizer.Minimize(f, [5, 1]);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(20, found.Value);
        Assert.Contains("+∞ at the start", Assert.Throws<ArgumentException>(() => Minimizer.Minimize(f, [-1, 0])).Message);
    }
}
