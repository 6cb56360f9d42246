using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Scanning.Tiles;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public class DescentTests
{
    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    private static TileAssignment Assign(
        Objective objective,
        double[][] rows,
        double[]? weights,
        int k,
        double? outlierDistance = null
    )
    {
        var options = new ClusteringOptions
        {
            Clusters = k,
            Objective = objective,
            Threads = 1,
            OutlierDistance = outlierDistance,
            InitialCenters = rows[..k],
        };
        RowStore matrix = FitSetup.Validate(options, rows[0].Length, false).Prepare(RowMatrix.FromRows(rows, weights).Store, "Row");
        (FitContext context, double[] given) = FitSetup.Create(options, matrix);
        return new(context, matrix, given);
    }

    [Fact]
    public void A_boundary_vertex_is_priced_at_the_change_in_cost_of_a_partition() => Verify.ForSeeds(300, random =>
        {
            double[][] rows = Gaussian(random, 9, 2);
            double[] weights = [.. rows.Select(_ => 0.5 + random.NextDouble())];
            TileAssignment assignment = Assign(Objective.KMeans, rows, weights, 2);
            new DescentLoop(new FixedStep()).Run(new CheckedProblem(assignment, new(Mu: 0)));
            double[][] before = Chunk(assignment.Centers.Values, 2);
            double CostAtMeans(int[] lambda) =>
                lambda
                    .Index()
                    .GroupBy(entry => entry.Item, entry => entry.Index)
                    .Sum(ids =>
                    {
                        double[] mean =
                        [
                            .. Enumerable
                                .Range(0, 2)
                                .Select(column => ids.Sum(id => weights[id] * rows[id][column]) / ids.Sum(id => weights[id])),
                        ];
                        return ids.Sum(id => weights[id] * RowCost(Objective.KMeans, rows[id], mean));
                    });

            var boundary = new BoundaryVertices(assignment, new TileBoundaries(assignment), new(double.PositiveInfinity));
            Assert.Equal(1, boundary.Truncate());
            Direction direction = boundary.Solve(0);
            int[] labels = [.. rows.Select((_, row) => assignment.Bags[0].Ids.Contains(row) ? 0 : 1)];
            double bestSingle = labels
                .Select((_, row) => CostAtMeans([.. labels.Select((label, i) => i == row ? 1 - label : label)]))
                .Min();
            Assert.True(assignment.Cost + direction.ModelValue <= bestSingle + 1e-9);
            if (direction.MaxLength == 0)
                return;

            // Exactly one partition has the proposal's b, and its cost at its means must be the price.
            int[] vertex = Assignments(rows.Length, 2)
                .MinBy(lambda =>
                    Math.Abs(
                        rows.Select((row, i) => weights[i] * RowCost(Objective.KMeans, row, before[lambda[i]])).Sum()
                            - assignment.Cost
                            - direction.Offset
                    )
                )!;
            Verify.Close(CostAtMeans(vertex) - assignment.Cost, direction.ModelValue);

            // ‖h‖² = Σ 2W|h|², with the weights that the vertex gives the centers.
            boundary.Move(0, 1);
            double[][] after = Chunk(assignment.Centers.Values, 2);
            Verify.Close(
                vertex.Select((label, row) => 2 * weights[row] * RowCost(Objective.KMeans, before[label], after[label])).Sum(),
                direction.NormSquared
            );
        });

    [Fact]
    public void The_active_vertex_has_the_price_and_norm_worked_by_hand()
    {
        // Centers 0 and 10 own {0, 2} and {10, 16}. So h = (1, 3), φ = −(2 · 1 + 2 · 9) and ‖h‖² = 2 · 2 · 1 + 2 · 2 · 9.
        TileAssignment assignment = Assign(Objective.KMeans, Line(0, 10, 2, 16), null, 2);
        Assert.Equal(40, new CheckedProblem(assignment, new(Mu: 0)).Stationarity());
        var active = new ActiveVertex(assignment, StepPolicy.Classic);
        Assert.Equal(1, active.Truncate());
        Assert.Equal(new Direction(0, -20, 40, 1), active.Solve(0));
        active.Move(0, 1);
        Assert.Equal([1, 13], assignment.Centers.Values);
        Assert.Equal(0, active.Truncate());
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Every_step_gains_its_price_and_leaves_each_row_with_its_nearest_center(Objective objective) =>
        Verify.ForSeeds(12, random =>
        {
            int columns = random.Next(2) == 0 ? 2 : 12,
                k = random.Next(2, 14);
            double[][] rows = random.Next(2) == 0 ? Gaussian(random, 400, columns) : Lattice(random, 400, columns, side: 9);
            double[]? weights = objective == Objective.KCenter ? null : [.. rows.Select(_ => 0.1 + random.NextDouble())];
            double? reach =
                objective == Objective.KCenter || random.Next(2) == 0 ? null
                : objective == Objective.Cosine ? 0.3
                : 1.5 * Math.Sqrt(columns);
            TileAssignment assignment = Assign(objective, rows, weights, k, reach);
            double TrueCost() => Cost(objective, rows, Chunk(assignment.Centers.Values, columns), weights, reach);

            var problem = new CheckedProblem(assignment, new(double.PositiveInfinity));
            for (int family = 0; family < problem.Families.Count; family++)
            {
                IVertexFamily vertices = problem.Families[family];
                if (vertices.Truncate() == 0 || vertices.Solve(0) is not { MaxLength: > 0 } direction)
                    continue;
                Assert.True(direction is { Offset: >= 0, ModelValue: < 0, NormSquared: > 0 });
                double before = TrueCost(),
                    promised = vertices.ChangeAlong(0, direction.MaxLength);
                vertices.Move(0, direction.MaxLength);
                Assert.True(promised < 0);
                Assert.True(TrueCost() <= before + (objective == Objective.KCenter ? 0 : promised) + 1e-11 * before);
                Verify.Close(TrueCost(), assignment.Context.Objective.Report(problem.Value));
                family = -1;
            }

            // Trials that are rolled back must leave no trace, and those that are kept must be right too.
            double descended = TrueCost();
            new Relocation(assignment, ClusteringProblem.Searching(assignment, double.PositiveInfinity), default).Run(
                30,
                30,
                double.PositiveInfinity,
                new(1)
            );
            Verify.Close(TrueCost(), assignment.Context.Objective.Report(assignment.Cost));
            Assert.True(TrueCost() <= descended * (1 + 1e-12));
        });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void A_stationary_result_is_so_for_every_active_assignment(Objective objective) =>
        Verify.ForSeeds(objective == Objective.KMeans ? 200 : 40, random =>
        {
            double[][] rows =
            [
                .. Lattice(random, 9, 2)
                    .DistinctBy(row => objective == Objective.Cosine ? (row[0] / row[1], 0) : (row[0], row[1])),
            ];
            int k = Math.Min(rows.Length, random.Next(2, 4));
            ConvexSet? box = objective != Objective.Cosine && random.Next(3) == 0 ? ConvexSet.Box([1, 2], [3, 3]) : null;
            ClusteringResult result = Clusterer.Fit(
                rows,
                new()
                {
                    Clusters = k,
                    Objective = objective,
                    Effort = Effort.Fast,
                    Mu = 0,
                    InitialCenters = rows[..k],
                    Constraints = box,
                    Threads = 1,
                }
            );
            Assert.Equal(DescentStatus.Stationary, result.Status);

            var nearest = rows.Select(row =>
                Enumerable
                    .Range(0, k)
                    .Where(label =>
                        RowCost(objective, row, result.Centers[label])
                        <= result.Centers.Min(center => RowCost(objective, row, center)) + 1e-13
                    )
                    .ToArray()
            );
            var clusters = Assignments(nearest)
                .SelectMany(lambda =>
                    Enumerable
                        .Range(0, k)
                        .Select(label => (Label: label, Subset: lambda.Select((own, row) => own == label ? 1 << row : 0).Sum()))
                )
                .Distinct();
            foreach ((int label, int subset) in clusters.Where(cluster => cluster.Subset != 0))
            {
                double[][] members = [.. rows.Where((_, row) => (subset >> row & 1) == 1)];
                Verify.Close(
                    CalculusTwin.Least(objective, [.. members.Select(row => (row, 1.0))], box),
                    Cost(objective, members, [result.Centers[label]]),
                    1e-6,
                    absolute: 1e-12
                );
            }
        });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Once_its_buffers_have_grown_the_search_hardly_allocates(Objective objective)
    {
        TileAssignment assignment = Assign(objective, Gaussian(new Random(1), 600, 3), null, 6);
        var relocation = new Relocation(assignment, ClusteringProblem.Searching(assignment, double.PositiveInfinity), default);
        var random = new SeededRandom(1);
        relocation.Run(300, 300, double.PositiveInfinity, random);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(300, relocation.Run(300, 300, double.PositiveInfinity, random));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 300 * 100);
    }

    [Fact]
    public void Too_many_ties_at_a_Weber_center_on_a_row_are_not_called_stationary()
    {
        // Two heavy rows hold the centers, and twelve light ones lie on the line halfway between them.
        double[][] rows =
        [
            [-1, 0],
            [1, 0],
            .. Enumerable.Range(1, 12).Select(y => new[] { 0.0, y }),
        ];
        var matrix = RowMatrix.FromRows(rows, [100, 100, .. Enumerable.Repeat(1.0, 12)]);
        ClusteringResult result = Clusterer.Fit(
            matrix,
            new()
            {
                Clusters = 2,
                Objective = Objective.Weber,
                Effort = Effort.Fast,
                InitialCenters = rows[..2],
            }
        );
        Assert.Equal(DescentStatus.Unverified, result.Status);
        Assert.Equal(rows[..2], result.Centers);
    }
}
