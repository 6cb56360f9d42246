using ClusterMcd.Benchmarks;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Subproblems;
using MathNet.Numerics.LinearAlgebra;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

public class LargeProblemTests
{
    [Theory]
    [InlineData(10)]
    [InlineData(50)]
    public void The_large_problems_reach_their_optima(int n) =>
        Assert.All(LargeCatalog.Of(n), problem =>
        {
            DescentResult found = Minimizer.Minimize(problem.Function, problem.Start);
            Assert.Equal(DescentStatus.Stationary, found.Status);
            bool atLocalMinimum = problem.Name == "chained crescent II" && Math.Abs(found.Value - 2) < 1e-6;
            Assert.True(problem.Error(found.Value) <= 1e-5 || atLocalMinimum, $"{problem.Name}: {found.Value}");
        });

    [Fact]
    public void A_chain_of_a_thousand_kinks_is_solved()
    {
        NonsmoothProblem problem = LargeCatalog.Of(1000).First(each => each.Name == "chained lq");
        Verify.Close(problem.Optimum, Minimizer.Minimize(problem.Function, problem.Start).Value);
    }

    [Fact]
    public void Absolute_deviation_regression_is_the_best_of_all_planes_through_three_rows() => Verify.ForSeeds(20, random =>
        {
            double[][] rows = [.. Enumerable.Range(0, 12).Select(_ => random.Gaussians(4))];
            Function[] x = Variables(3);
            Function f = Sum(rows.Select(row => Abs(Linear(row[..3], x) - row[3])));
            var planes =
                from i in Enumerable.Range(0, 12)
                from j in Enumerable.Range(0, i)
                from k in Enumerable.Range(0, j)
                let a = Matrix<double>.Build.DenseOfRowArrays(rows[i], rows[j], rows[k])
                select a.SubMatrix(0, 3, 0, 3).Solve(a.Column(3)).ToArray();
            DescentResult found = Minimizer.Minimize(f, [0, 0, 0]);
            Assert.Equal(DescentStatus.Stationary, found.Status);
            Verify.Close(planes.Min(plane => f.Evaluate(plane)), found.Value, 1e-12);
        });

    [Fact]
    public void The_updated_factor_solves_the_normal_equations_and_sees_dependence() => Verify.ForSeeds(100, random =>
        {
            int n = random.Next(2, 14);
            var factor = new EdgeFactor(n);
            List<double[]> columns = [];
            for (int change = 0; change < 40; change++)
            {
                int first = random.Next(n);
                int[] indices = [.. Enumerable.Range(first, random.Next(1, Math.Min(4, n - first + 1)))];
                var edge = new Sparse(indices, [.. indices.Select(_ => random.Next(1, 4) * (2.0 * random.Next(2) - 1))]);
                double[] dense = new double[n];
                edge.AddTo(dense, 1);
                if (columns.Count > 0 && random.Next(3) == 0)
                {
                    int removed = random.Next(columns.Count);
                    columns.RemoveAt(removed);
                    factor.RemoveAt(removed);
                }
                else if (factor.TryAppend(edge) is { } z)
                {
                    Verify.Close(
                        dense,
                        Matrix<double>.Build.DenseOfColumnArrays(columns) * Vector<double>.Build.Dense(z),
                        absolute: 1e-9
                    );
                }
                else
                {
                    columns.Add(dense);
                }

                double[] right = random.Gaussians(columns.Count);
                double[] solved = [.. right];
                factor.Solve(solved);
                Verify.Close(
                    right,
                    columns.Select(a => columns.Zip(solved, (b, weight) => weight * Dense.Dot(a, b)).Sum()),
                    absolute: 1e-6
                );
            }
        });

    [Fact]
    public void Canceling_inside_a_subproblem_ends_it_and_no_measure_is_computed_unasked()
    {
        // The cuts are asked for from inside the subproblem, which would need hundreds here.
        using var source = new CancellationTokenSource();
        int calls = 0;
        Function[] x = Variables(60);
        Function f = Convex(
            x,
            u => u.ToArray().Select((value, i) => (i + 1) * Math.Abs(value)).Max(),
            (u, slope) =>
            {
                int largest = u.ToArray().Index().MaxBy(entry => (entry.Index + 1) * Math.Abs(entry.Item)).Index;
                slope[largest] = (largest + 1) * Math.Sign(u[largest]);
                (++calls == 8 ? source : null)?.Cancel();
            }
        );
        DescentResult found = Minimizer.Minimize(f, [.. x.Select((_, i) => 1.0 / (i + 1))], null, source.Token);
        Assert.Equal(DescentStatus.Canceled, found.Status);
        Assert.InRange(calls, 8, 11);
    }
}
