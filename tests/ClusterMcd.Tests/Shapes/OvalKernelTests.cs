using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Shapes.Ovals;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Shapes;

/// <summary>Holds the vector code and the bounds of ovals against plain loops.</summary>
public sealed class OvalKernelTests
{
    private const int BlockRows = Mahalanobis.BlockRows;

    private static MatrixLayout DrawLayout(Random random) => new(random.Next(1, 9), IsDiagonal: random.Next(3) == 0);

    private static StandardRows DrawRows(Random random, int count, int columns)
    {
        double[] weights = [.. Enumerable.Range(0, count).Select(_ => Math.Exp(random.Gaussian()))];
        var rows = new DoubleRows(random.Gaussians(count * columns), columns, weights);
        return new(rows, new([.. Enumerable.Range(0, columns)], new double[columns], [.. Enumerable.Repeat(1.0, columns)]));
    }

    [Fact]
    public void Squares_agree_with_their_scalar_twin() => Verify.ForSeeds(50, random =>
        {
            MatrixLayout layout = DrawLayout(random);
            double[] whitening = random.Gaussians(layout.Length);
            double[] shift = random.Gaussians(layout.Size);
            double[] block = random.Gaussians(layout.Size * BlockRows);
            double Whitened(int row, int axis) =>
                Enumerable.Range(0, axis + 1)
                    .Where(column => !layout.IsDiagonal || column == axis)
                    .Sum(column => whitening[layout.IndexOf(axis, column)] * block[column * BlockRows + row]) - shift[axis];

            int count = random.Next(1, BlockRows + 1);
            double[] squares = new double[BlockRows];
            Mahalanobis.Squares(layout, whitening, shift, block, count, squares);
            for (int row = 0; row < count; row++)
            {
                double square = Enumerable.Range(0, layout.Size).Sum(axis => Math.Pow(Whitened(row, axis), 2));
                Verify.Close(square, squares[row], absolute: 1e-12);
            }
        });

    [Fact]
    public void The_ranking_keeps_the_two_lowest_costs_and_the_first_label_of_a_tie() => Verify.ForSeeds(10, random =>
        {
            double[][] squares = Lattice(random, 5, BlockRows);
            var ranking = new BlockRanking();
            ranking.Clear();
            for (int label = 0; label < squares.Length; label++)
                Mahalanobis.Rank(squares[label], label % 2, label, ranking);
            for (int row = 0; row < BlockRows; row++)
            {
                List<double> costs = [.. squares.Select((each, label) => each[row] / 2 + label % 2)];
                Assert.Equal(costs.Order().Take(2), [ranking.Lowest[row], ranking.Second[row]]);
                Assert.Equal(costs.IndexOf(costs.Min()), ranking.Labels[row]);
            }
        });

    [Fact]
    public void The_first_value_below_a_limit_is_found() => Verify.ForSeeds(50, random =>
        {
            double[] values = Lattice(random, 1, random.Next(40), side: 20)[0];
            int start = random.Next(values.Length + 1);
            Assert.Equal(Array.FindIndex(values, start, value => value < 3), Exact.FirstBelow(values, start, 3));
        });

    [Fact]
    public void Moments_by_blocks_agree_with_those_by_single_rows_added_and_removed() => Verify.ForSeeds(20, random =>
        {
            MatrixLayout layout = DrawLayout(random);
            StandardRows rows = DrawRows(random, random.Next(3, 300), layout.Size);
            var updated = new Moments(layout);
            foreach (int row in rows.Weighted)
                updated.Update(rows.Source[row], rows.WeightOf(row));
            updated.Update(rows.Source[0], -rows.WeightOf(0));

            Moments whole = Moments.Of(rows, layout, rows.Weighted.AsSpan(1), rows.CreateBlock());
            static double[] Numbers(Moments moments) => [moments.Weight, .. moments.Mean, .. moments.Scatter];
            Verify.Close(Numbers(whole), Numbers(updated), absolute: 1e-9);
        });

    [Fact]
    public void The_bound_on_a_move_is_never_above_its_exact_change() => Verify.ForSeeds(300, random =>
        {
            MatrixLayout layout = DrawLayout(random);
            StandardRows rows = DrawRows(random, random.Next(4, 80), layout.Size);
            double[] Variances(double scale) => [.. random.Gaussians(layout.Size).Select(value => scale * Math.Exp(value))];
            var objective =
                new OvalObjective(layout, Variances(random.Next(2) == 0 ? 1e-10 : 0.3), Variances(1), rows.Weighted.Length);
            OvalCluster Solve(int[] ids) => objective.Solve(Moments.Of(rows, layout, ids, rows.CreateBlock()));

            int cut = random.Next(2, rows.Weighted.Length);
            (int[] from, int[] to) = (rows.Weighted[..cut], rows.Weighted[cut..]);
            double Bound(OvalCluster cluster, double weight) =>
                objective.LeastChange(cluster, cluster.Gaussian.Square(rows.Source[0]), weight);
            double exact = Solve(from[1..]).Cost + Solve([0, .. to]).Cost - Solve(from).Cost - Solve(to).Cost;
            Assert.True(Bound(Solve(from), -rows.WeightOf(0)) + Bound(Solve(to), rows.WeightOf(0)) <= exact + 1e-9);
        });
}
