using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public class SubproblemTwinTests
{
    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    private static (double[] Step, double Gain, double Cost) Solve(
        FitContext context,
        RowStore rows,
        int[] ids,
        double[] center,
        ConvexSet? set = null
    )
    {
        Cluster cluster = context.Objective.CreateCluster(context);
        center.CopyTo(cluster.Center, 0);
        cluster.Constraint = set;
        cluster.Rebuild(new(rows, ids));
        double[] target = new double[center.Length];
        double gain = cluster.Solve(new(rows, ids), target, 0).Gain;
        return (Dense.Step(target, -1, center), gain, cluster.Cost);
    }

    [Fact]
    public void Every_assignment_has_the_b_direction_and_price_of_its_vertex_in_the_calculus() => Verify.ForSeeds(10, random =>
        {
            const int K = 3,
                Columns = 2;
            double[][] rows = Gaussian(random, 5, Columns),
                centers = Gaussian(random, K, Columns);
            double[] weights = [.. rows.Select(_ => 0.5 + random.NextDouble())],
                x = Flat(centers);
            RowStore matrix = RowMatrix.FromRows(rows, weights).Store;
            var context = new FitContext(ObjectiveRules.Of(Objective.KMeans), matrix, 1);
            Function[][] variables = [.. Function.Variables(K * Columns).Chunk(Columns)];
            Function Piece(int row, int label) =>
                weights[row] * CalculusTwin.RowCost(Objective.KMeans, rows[row], variables[label]);
            Function whole = Function.MaxPlusMin(
                [],
                rows.Select((_, row) => Enumerable.Range(0, K).Select(label => Piece(row, label)))
            );
            Branch[] vertices = CalculusTwin.Branches(whole, x);
            Assert.Equal(243, vertices.Length);

            foreach (int[] lambda in Assignments(rows.Length, K).Where(labels => labels.Distinct().Count() == K))
            {
                int[][] members =
                [
                    .. Enumerable
                        .Range(0, K)
                        .Select(label => Enumerable.Range(0, rows.Length).Where(row => lambda[row] == label).ToArray()),
                ];
                var solved = members.Select((ids, label) => Solve(context, matrix, ids, centers[label])).ToArray();
                double b = solved.Sum(cluster => cluster.Cost) - Cost(Objective.KMeans, rows, centers, weights);
                double[] h = Flat(solved.Select(cluster => cluster.Step));

                // The vertex of the whole function that belongs to λ is the one with f_λ's gradient.
                double[] gradient = CalculusTwin
                    .Branches(Function.Sum(lambda.Select((label, row) => Piece(row, label))), x)
                    .Single()
                    .Support(1, h)
                    .Slope;
                Branch vertex = vertices.MinBy(branch => Dense.Norm(Dense.Step(branch.Support(1, h).Slope, -1, gradient)))!;
                SubproblemSolution general = CalculusTwin.Solve(
                    vertex,
                    x,
                    [.. members.SelectMany(ids => Enumerable.Repeat(2 * ids.Sum(id => weights[id]), Columns))]
                );
                Verify.Close(vertex.Offset, b, absolute: 1e-13);
                Verify.Close(general.Step, h);
                Verify.Close(general.ModelValue, b - solved.Sum(cluster => cluster.Gain));

                double after = rows.Select(
                        (row, i) =>
                            weights[i] * RowCost(Objective.KMeans, row, Dense.Step(centers[lambda[i]], 1, solved[lambda[i]].Step))
                    )
                    .Sum();
                Verify.Close(after - whole.Evaluate(x), general.ModelValue);
            }
        });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void A_clusters_subproblem_agrees_with_the_general_solver(Objective objective) => Verify.ForSeeds(120, random =>
        {
            int columns = random.Next(objective == Objective.Cosine ? 2 : 1, 4),
                count = random.Next(1, 9);
            ObjectiveRules rules = ObjectiveRules.Of(objective);
            double[][] rows = random.Next(2) == 0 ? Gaussian(random, count, columns) : Lattice(random, count, columns);
            double[] weights = [.. rows.Select(_ => objective == Objective.KCenter ? 1.0 : random.Next(1, 4))];
            RowStore matrix = rules.Prepare(RowMatrix.FromRows(rows, weights).Store, "Row");
            double[] center =
                random.Next(3) == 0
                    ? matrix[0].ToArray()
                    : rules.Prepare(new DoubleRows(random.Gaussians(columns), columns), "Center").ToArray();
            ConvexSet? set =
                objective == Objective.Cosine
                    ? null
                    : random.Next(3) switch
                    {
                        0 => ConvexSet.Box([.. center.Select(value => value - 0.5)], [.. center.Select(value => value + 0.25)]),
                        1 => ConvexSet.Ball(Dense.Step(center, 0.1, [.. center.Select(_ => 1.0)]), 0.4),
                        _ => null,
                    };

            // The directions of cosine stay on the sphere only while the proximal term is weak.
            double proximity = objective == Objective.Cosine ? 0.01 : Math.Pow(10, -random.Next(3));
            double rho = objective switch
            {
                Objective.KMeans => 2 * weights.Sum(),
                Objective.KCenter => 2,
                _ => proximity * weights.Sum(),
            };
            (double[] step, double gain, _) = Solve(
                new(rules, matrix, 1) { Proximity = proximity },
                matrix,
                [.. Enumerable.Range(0, count)],
                center,
                set
            );

            Function f = CalculusTwin.ClusterCost(objective, rows.Zip(weights), Function.Variables(columns));
            SubproblemSolution general = CalculusTwin.Solve(
                CalculusTwin.Branches(f, center).Single(),
                center,
                [.. center.Select(_ => rho)],
                objective == Objective.Cosine ? ConvexSet.Ball(new double[columns], 1) : set
            );
            Verify.Close(general.Step, step, 2e-5, absolute: 2e-5);
            Verify.Close(f.Evaluate(center) - f.Evaluate(Dense.Step(center, 1, step)), gain, 1e-7, absolute: 1e-9);
        });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Tiny_instances_reach_the_best_of_all_partitions(Objective objective) => Verify.ForSeeds(8, random =>
        {
            int k = random.Next(2, 4);
            double[][] rows = random.Next(2) == 0 ? Gaussian(random, 6, 2) : Lattice(random, 6, 2, side: 7);
            double[]? weights = objective == Objective.KCenter ? null : [.. rows.Select(_ => (double)random.Next(1, 4))];
            ConvexSet? set =
                objective == Objective.Cosine
                    ? null
                    : random.Next(3) switch
                    {
                        0 => ConvexSet.Box([0, 0], [3, 4]),
                        1 => ConvexSet.Inequalities(
                            new double[,]
                            {
                                { 1, -2 },
                            },
                            [-1]
                        ),
                        _ => null,
                    };
            double[] least =
            [
                .. Enumerable
                    .Range(0, 1 << rows.Length)
                    .Select(subset =>
                        CalculusTwin.Least(
                            objective,
                            [
                                .. Enumerable
                                    .Range(0, rows.Length)
                                    .Where(row => (subset >> row & 1) == 1)
                                    .Select(row => (rows[row], weights?[row] ?? 1)),
                            ],
                            set
                        )
                    ),
            ];
            double best = Assignments(rows.Length, k)
                .Select(lambda =>
                    Enumerable.Range(0, k).Select(label => least[lambda.Select((own, row) => own == label ? 1 << row : 0).Sum()])
                )
                .Min(costs => objective == Objective.KCenter ? costs.Max() : costs.Sum());

            ClusteringResult result = Clusterer.Fit(
                RowMatrix.FromRows(rows, weights),
                new()
                {
                    Clusters = k,
                    Objective = objective,
                    Effort = Effort.Thorough,
                    Constraints = set,
                    Threads = 1,
                }
            );
            Verify.Close(best, result.Cost, 1e-6);
            Assert.All(result.Centers, center => Assert.True(set?.Contains(center) ?? true));
        });
}
