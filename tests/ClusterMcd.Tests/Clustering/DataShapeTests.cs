using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Sampling;
using ClusterMcd.Clustering.Scanning;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

/// <summary>The way that a fit goes follows the values of the rows, and not their number of columns.</summary>
public sealed class DataShapeTests
{
    [Theory]
    [InlineData(20_000, 16, 16, 1024, true)]
    [InlineData(20_000, 2, 2, 4096, false)]
    [InlineData(20_000, 6, 6, 1024, true)]
    [InlineData(200_000, 6, 6, 128, false)]
    [InlineData(20_000, 64, 2, 1024, false)]
    [InlineData(20_000, 64, 64, 256, true)]
    [InlineData(1000, 64, 64, 256, false)]
    [InlineData(300_000, 16, 16, 20, false)]
    [InlineData(130_000, 64, 2, 20, true)]
    public void Shortlists_take_the_rows_that_tiles_cannot_prune_or_hold(int count, int columns, int dimensions, int k, bool suits)
    {
        float[] values = [.. new Random(1).Gaussians(count * dimensions).Select(value => (float)value)];
        float[] repeated = new float[count * columns];
        for (int i = 0; i < repeated.Length; i++)
            repeated[i] = values[i / columns * dimensions + i % dimensions];
        Assert.Equal(suits, DataShape.SuitsShortlists(default, RowMatrix.FromFloats(repeated, columns).Store, k));
    }

    [Fact]
    public void Empty_columns_change_one_start_only_by_rounding() => Verify.ForSeeds(15, random =>
        {
            static double[] Padded(IReadOnlyList<double> row) => [0, row[0], 0, 0, .. row.Skip(1), 0];
            double[][] rows = Gaussian(random, 80, 5);
            var options = new ClusteringOptions
            {
                Clusters = 6,
                Objective = random.Pick(Enum.GetValues<Objective>()),
                Effort = Effort.Fast,
                FixedCenters = rows[..1],
                InitialCenters = rows[1..3],
            };
            var narrow = new FitCase(rows, options) { StoredAs = random.Pick(Enum.GetValues<StoredAs>()) };
            FitCase wide = narrow with { Rows = [.. rows.Select(Padded)] };
            ClusteringResult expected = Clusterer.Fit(narrow.ToMatrix(), options);
            options = options with { FixedCenters = [Padded(rows[0])], InitialCenters = [Padded(rows[1]), Padded(rows[2])] };
            ClusteringResult actual = Clusterer.Fit(wide.ToMatrix(), options);
            Assert.Equal(expected.Labels, actual.Labels);
            Verify.Close(Flat(expected.Centers.Select(Padded)), Flat(actual.Centers), absolute: 1e-9);
        });

    [Fact]
    public void A_column_that_only_a_given_center_uses_is_kept()
    {
        ClusteringResult fit = Clusterer.Fit([[0.0, 0], [2.0, 0], [9.0, 0]], new() { Clusters = 2, FixedCenters = [[1.0, 3]] });
        Assert.Equal([[1.0, 3], [9.0, 0]], fit.Centers);
        Assert.Equal(20, fit.Cost);
    }

    [Theory]
    [InlineData(0.01, true, 8, true)]
    [InlineData(0.05, true, 8, false)]
    [InlineData(0.01, false, 8, false)]
    [InlineData(0.01, false, 200_000, true)]
    [InlineData(0.05, false, 200_000, false)]
    public void The_share_of_nonzeros_and_the_work_choose_the_storage(double density, bool cameSparse, int k, bool isSparse)
    {
        var random = new Random(1);
        double[][] rows = Draws.Many(300, () => Draws.Many(500, () => random.NextDouble() < density ? random.NextDouble() : 0));
        var input = new FitCase(rows, new() { Clusters = k }) { StoredAs = cameSparse ? StoredAs.Nonzeros : StoredAs.Doubles };
        Assert.Equal(isSparse, FitSetup.BestStorage(input.ToMatrix().Store, input.Options).IsSparse);
    }

    [Theory]
    [InlineData(1, 1.0, 100.0)]
    [InlineData(1, 0.2, 100.0)]
    [InlineData(30, 1.0, 1.0)]
    public void Measurements_beside_tags_stay_off_the_sparse_scanner(int measurements, double filled, double size)
    {
        var random = new Random(1);
        double[] Row(int withValues)
        {
            double[] row = new double[2000];
            row[random.Next(measurements, row.Length)] = 1;
            for (int column = 0; column < withValues; column++)
                row[column] = random.NextDouble() < filled ? size * random.Gaussian() : 0;
            return row;
        }

        bool StaysSparse(int withValues)
        {
            double[][] rows = Draws.Many(300, () => Row(withValues));
            var input = new FitCase(rows, new() { Clusters = 8 }) { StoredAs = StoredAs.Nonzeros };
            return FitSetup.BestStorage(input.ToMatrix().Store, input.Options).IsSparse;
        }

        Assert.True(StaysSparse(withValues: 0));
        Assert.False(StaysSparse(measurements));
    }

    [Fact]
    public void A_sample_holds_the_far_rows_of_every_scale() => Verify.ForSeeds(10, random =>
        {
            double[] far = [.. Enumerable.Range(2, 60).Select(step => Math.Pow(1.5, step) * 100)];
            RowStore rows = RowMatrix.FromRows(Line([.. random.Gaussians(12_000), .. far])).Store;
            var context = new FitContext(ObjectiveRules.Of(Objective.KMeans), rows, threads: 1);
            RowStore sample = Coreset.Draw(context, rows, new(3, 4000, new int[rows.Count], new((ulong)random.Next()), default));
            Assert.Empty(far.Except(sample.ToArray()));
            Assert.InRange(sample.Count, 3000, 4400);
            Verify.Close(rows.Count, sample.Weights!.Sum(), 1e-3);
        });

    [Fact]
    public void A_far_row_that_is_a_rough_center_is_sure_to_be_drawn()
    {
        // It costs nothing itself, and shares its stratum with many rows that are drawn for their cost.
        double[] far = [.. Enumerable.Range(0, 90).Select(row => 1e6 + 1e4 * row)];
        RowStore rows = RowMatrix.FromRows(Line([.. far, .. new Random(1).Gaussians(5000)])).Store;
        var context = new FitContext(ObjectiveRules.Of(Objective.KMeans), rows, threads: 1);
        int[] labels = [.. Enumerable.Range(0, rows.Count).Select(row => row < far.Length ? 0 : 1)];
        Assert.Equal(1, new Strata(context, rows, new(context, [1e6, 0]), labels, size: 400).ChanceOf(0));
    }
}
