using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Tests.Optimization;

public class SubproblemTests
{
    /// <summary>Small integers, with duplicates and midpoints added: as degenerate as vertices get.</summary>
    private static Vertex[] DegenerateVertices(Random random, int dimension)
    {
        var vertices = Enumerable
            .Range(0, random.Next(1, 9))
            .Select(_ => new Vertex(-random.Next(3), [.. Enumerable.Range(0, dimension).Select(_ => (double)random.Next(-2, 4))]))
            .ToList();
        Vertex first = vertices[0],
            last = vertices[^1];
        vertices.Add(new((first.Offset + last.Offset) / 2, Dense.Scale(0.5, Dense.Step(first.Slope, 1, last.Slope))));
        vertices.Add(new(first.Offset, [.. first.Slope]));
        return [.. vertices.OrderBy(_ => random.Next())];
    }

    [Fact]
    public void The_minimum_norm_point_separates_the_set_from_zero_and_lies_in_it() => Verify.ForSeeds(500, random =>
        {
            double b = random.Next(3);
            Vertex[] vertices =
            [
                .. DegenerateVertices(random, random.Next(1, 5)).Select(vertex => new Vertex(vertex.Offset + b, vertex.Slope)),
            ];
            double[][] points = [.. vertices.Select(vertex => (double[])[vertex.Offset, .. vertex.Slope])];
            double[] nearest = MinimumNormSubproblem.NearestPoint(new Polytope(vertices));
            Assert.All(points, point => Assert.True(Dense.Dot(point, nearest) >= Dense.Dot(nearest, nearest) - 1e-10));
            for (int trial = 0; trial < 100; trial++)
            {
                double[] u = random.Gaussians(nearest.Length);
                Assert.True(Dense.Dot(u, nearest) <= points.Max(point => Dense.Dot(u, point)) + 1e-10);
            }
        });

    [Fact]
    public void No_feasible_step_beats_the_ppp_solution_by_less_than_strong_convexity_allows() => Verify.ForSeeds(400, random =>
        {
            int n = random.Next(1, 5);
            Vertex[] vertices = DegenerateVertices(random, n);
            double[] root = random.Gaussians(n);
            double[,] m = new double[n, n],
                a = new double[2, n];
            for (int i = 0; i < n; i++)
            {
                (a[0, i], a[1, i]) = (random.Next(-1, 2), random.Next(-1, 2));
                for (int j = 0; j < n; j++)
                    m[i, j] = root[i] * root[j] + (i == j ? 0.5 : 0);
            }

            ConvexSet? set = random.Next(5) switch
            {
                0 => null,
                1 => ConvexSet.Box([.. root.Select(_ => -0.25)], [.. root.Select(_ => 0.0)]),
                2 => ConvexSet.Inequalities(a, [0, 0.5]),
                3 => ConvexSet.Equalities(a, [0, 0]),
                _ => ConvexSet
                    .Ball(Dense.Scale(0.1, root), 0.1 + 0.1 * Dense.Norm(root))
                    .Intersect(ConvexSet.Inequalities(a, [0, 0.1])),
            };
            var product = InnerProduct.FromMatrix(m, n);
            double Phi(double[] h) => vertices.Max(vertex => vertex.At(h)) + product.NormSquared(h) / 2;

            SubproblemSolution solution = PppSubproblem.Solve(new Polytope(vertices), product, set);
            Verify.Close(Phi(solution.Step), solution.ModelValue, absolute: 1e-13);
            Verify.Close(set?.Project(solution.Step) ?? solution.Step, solution.Step, absolute: 1e-12);
            for (int trial = 0; trial < 20; trial++)
            {
                // φ(h) ≥ φ(h*) + ½‖h − h*‖² on the set holds exactly when h* is the minimizer.
                double[] other = Dense.Step(solution.Step, Math.Pow(10, -random.Next(4)), random.Gaussians(n));
                other = set?.Project(other) ?? other;
                Assert.True(Phi(other) >= solution.ModelValue + product.NormSquared(Dense.Step(other, -1, solution.Step)) / 2 - 1e-9);
            }
        });

    [Fact]
    public void No_point_of_a_grid_beats_the_primal_solution() => Verify.ForSeeds(200, random =>
        {
            Vertex[] vertices = DegenerateVertices(random, 2);
            SubproblemSolution solution = PrimalSubproblem.Solve(new Polytope(vertices), 1, null);
            var grid =
                from i in Enumerable.Range(-12, 25)
                from j in Enumerable.Range(-12, 25)
                select new[] { i / 12.0, j / 12.0 };
            Assert.All(solution.Step, entry => Assert.InRange(entry, -1 - 1e-9, 1 + 1e-9));
            Assert.True(solution.ModelValue <= grid.Min(h => vertices.Max(vertex => vertex.At(h))) + 1e-9);
        });
}
