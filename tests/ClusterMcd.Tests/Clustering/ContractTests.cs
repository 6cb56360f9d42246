using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

/// <summary>
/// What the loop and the search rely on, held against every scanner. A new scanner joins <see cref="ScannerCase"/>.
/// </summary>
public sealed class ContractTests
{
    public static TheoryData<string> Scanners => [.. ScannerCase.Names];

    [Theory]
    [MemberData(nameof(Scanners))]
    public void Only_a_step_moves_the_centers(string scanner) => Verify.ForSeeds(12, random =>
        {
            var drawn = ScannerCase.Draw(scanner, random);
            int steps = random.Next(1, 3);
            LocalAssignment stepped = drawn.Assign();
            LocalAssignment listed = drawn.Assign();
            Assert.Equal(steps, TakeSteps(stepped, steps));
            TakeSteps(listed, steps);
            foreach (CenterVertices family in listed.Vertices(new(double.PositiveInfinity)))
            {
                if (family.Truncate() > 0)
                    family.Solve(0);
            }

            Assert.Equal(stepped.Centers.Values, listed.Centers.Values);
            Assert.Equal(stepped.Cost, listed.Cost);

            // N iterations are N steps.
            ClusteringResult fit = drawn.Fit(drawn.Options with { Effort = Effort.Fast, MaxIterations = steps });
            Assert.Equal((DescentStatus.IterationLimit, steps), (fit.Status, fit.Iterations));
            Verify.Close(stepped.Centers.Values, Flat(fit.Centers), absolute: 1e-12);
        });

    [Theory]
    [MemberData(nameof(Scanners))]
    public void A_step_gains_what_it_promised_and_books_the_cost_of_its_labels(string scanner) => Verify.ForSeeds(12, random =>
        {
            var drawn = ScannerCase.Draw(scanner, random);
            LocalAssignment assignment = drawn.Assign();
            var problem = new CheckedProblem(assignment, new(double.PositiveInfinity));
            int steps = 0;
            for (int family = 0; family < problem.Families.Count && steps < 25; family++)
            {
                IVertexFamily vertices = problem.Families[family];
                if (vertices.Truncate() == 0 || vertices.Solve(0) is not { MaxLength: > 0 } direction)
                    continue;
                double before = assignment.Cost;
                double promised = vertices.ChangeAlong(0, direction.MaxLength);
                vertices.Move(0, direction.MaxLength);

                // Under a maximum the promise concerns only the clusters that moved.
                Assert.True(promised < 0);
                bool isMaximum = drawn.Options.Objective == Objective.KCenter;
                Assert.True(assignment.Cost <= before * (1 + 1e-10) + (isMaximum ? 0 : promised));
                Verify.Close(drawn.CostOfLabels(assignment), assignment.Context.Objective.Report(assignment.Cost));
                steps++;
                family = -1;
            }

            Assert.NotEqual(0, steps);
        });

    [Theory]
    [MemberData(nameof(Scanners))]
    public void No_relocation_raises_the_cost(string scanner) => Verify.ForSeeds(25, random =>
        {
            var drawn = ScannerCase.Draw(scanner, random);
            LocalAssignment assignment = drawn.Assign();
            var problem = ClusteringProblem.Searching(assignment, double.PositiveInfinity);
            new CenterDescent(default).Run(problem);
            double lowest = drawn.CostOfLabels(assignment);
            void AfterTrial(int trials)
            {
                double cost = drawn.CostOfLabels(assignment);
                Assert.True(cost <= lowest * (1 + 1e-9), $"{cost} after {lowest}");
                lowest = cost;
            }

            // A batch stops at its first failure, so several runs are needed to see a few fail.
            for (ulong run = 0; run < 4; run++)
                new Relocation(assignment, problem, default).Run(2, 2, double.PositiveInfinity, new(run), AfterTrial);
        });

    [Theory]
    [MemberData(nameof(Scanners))]
    public void Relocations_leave_a_minimum_with_two_centers_in_one_group(string scanner)
    {
        // Four groups lie on four axes. The last two share a center, and the first is wide enough to keep two.
        double[][] rows = [.. Enumerable.Range(0, 40).Select(row => OnAxis(row % 4, row % 8 == 0 ? 11 : 10))];
        double[][] start = [OnAxis(0, 10), OnAxis(0, 11), OnAxis(1, 10), [0, 0, 5, 5]];
        var drawn = new ScannerCase(scanner, rows, null, new() { Clusters = 4, InitialCenters = start, Threads = 1 });
        LocalAssignment assignment = drawn.Assign();
        Assert.Equal(1000, assignment.Cost, 1e-9);

        var problem = ClusteringProblem.Searching(assignment, mu: 0);
        new Relocation(assignment, problem, default).Run(40, 40, double.PositiveInfinity, new(1));
        Assert.Equal(2.5, drawn.CostOfLabels(assignment), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Scanners))]
    public void Relocations_at_the_optimum_end_when_patience_or_the_planner_runs_out(string scanner)
    {
        double[][] rows = [.. Enumerable.Range(0, 40).Select(row => OnAxis(row % 4, 10 + row / 20))];
        double[][] start = [.. Enumerable.Range(0, 4).Select(axis => OnAxis(axis, 10.5))];
        LocalAssignment assignment = new ScannerCase(scanner, rows, null, new() { Clusters = 4, InitialCenters = start }).Assign();
        var relocation = new Relocation(assignment, ClusteringProblem.Searching(assignment, mu: 0), default);
        int tried = 0;
        int used = relocation.Run(trials: 100, patience: 3, double.PositiveInfinity, new(1), _ => tried++);

        // A planner of whole rounds has nothing left after one failure, which uses up all trials.
        Assert.Equal(scanner is "Shortlists" or "Sparse" ? (100, 1) : (3, 3), (used, tried));
    }

    [Theory]
    [MemberData(nameof(Scanners))]
    public void The_result_is_no_worse_than_its_trace_or_its_warm_start(string scanner) => Verify.ForSeeds(4, random =>
        {
            var drawn = ScannerCase.Draw(scanner, random, count: 50);
            ClusteringResult first = drawn.Fit(drawn.Options);
            Assert.All(first.Trace, step => Assert.True(first.Cost <= step.Cost * (1 + 1e-9)));
            ClusteringResult second =
                drawn.Fit(drawn.Options with { InitialCenters = first.Centers, Seed = 2, Effort = Effort.Fast });
            Assert.True(second.Cost <= first.Cost * (1 + 1e-9));
        });

    /// <summary>One step on a sample leads away from a minimum of all rows, and the fit ends before it could find back.</summary>
    [Theory]
    [MemberData(nameof(Scanners))]
    public void A_search_on_a_sample_does_not_lose_the_warm_start(string scanner)
    {
        var options = new ClusteringOptions { Clusters = 3, Effort = Effort.Fast, Threads = 1 };
        var drawn = new ScannerCase(scanner, Blobs(10_000, 2, 3, 4, out _), null, options);
        ClusteringResult first = drawn.Fit(options);
        options = options with { InitialCenters = first.Centers };
        Assert.True(drawn.Fit(options with { MaxIterations = 1 }).Cost <= first.Cost * (1 + 1e-12));

        using var cancellation = new CancellationTokenSource();
        int reports = 0;
        void CancelAfterOneStep(FitProgress progress)
        {
            if (++reports == 2)
                cancellation.Cancel();
        }

        ClusteringResult canceled = drawn.Fit(options with { Progress = CancelAfterOneStep }, cancellation.Token);
        Assert.True(canceled.Cost <= first.Cost * (1 + 1e-12));
    }

    [Theory]
    [MemberData(nameof(Scanners))]
    public void Empty_columns_change_neither_the_clusters_nor_the_status(string scanner)
    {
        double[][] rows = Blobs(60, 3, 4, 30, out _);
        double[][] padded = [.. rows.Select(row => (double[])[0, .. row, .. new double[70]])];
        var options = new ClusteringOptions { Clusters = 4, Threads = 1 };
        ClusteringResult narrow = new ScannerCase(scanner, rows, null, options).Fit(options);
        ClusteringResult wide = new ScannerCase(scanner, padded, null, options).Fit(options);
        Verify.Close(narrow.Cost, wide.Cost);
        Assert.Equal(narrow.Status, wide.Status);
        Assert.Equal(4, narrow.Labels.Zip(wide.Labels).Distinct().Count());
        Assert.All(wide.Centers, center => Assert.All(center[4..].Append(center[0]), value => Assert.Equal(0, value)));
    }

    private static double[] OnAxis(int axis, double value) =>
        [.. Enumerable.Range(0, 4).Select(each => each == axis ? value : 0)];

    /// <summary>Takes steps as a search does, but lists no vertices after the last. Returns how many it took.</summary>
    private static int TakeSteps(LocalAssignment assignment, int steps)
    {
        int taken = 0;
        new CenterDescent(default, _ => ++taken < steps).Run(ClusteringProblem.Searching(assignment, double.PositiveInfinity));
        return taken;
    }
}
