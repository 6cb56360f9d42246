using ClusterMcd.Clustering.Sampling;

namespace ClusterMcd.Clustering.Scoring;

/// <summary>
/// Finds the squared distance below which rows cannot be told apart, since their values are rounded or repeated. The choice of k counts
/// no two rows as nearer. Otherwise tied rows are at distance 0, which gives a cluster for each value a silhouette of 1.
/// </summary>
internal static class TieBlur
{
    private const int MostRows = 500;

    /// <summary>Beyond this many columns, only whole rows are compared. Such tables are embeddings or texts.</summary>
    private const int MostColumns = 300;

    /// <summary>Returns the mean squared distance between two equal rows after the <see cref="Resolution"/>'s blur.</summary>
    public static double Of(RowStore rows)
    {
        RowStore sample = rows.Select(RowSample.Uniform(rows.Count, MostRows, _ => true), null);
        return 2 * Math.Max(OfCopies(sample), rows.Columns <= MostColumns ? OfColumns(sample) : 0);
    }

    /// <summary>
    /// Sums the blur over the columns. None is blurred more than an even tick box of the same variance, or the many rare levels of one
    /// category would drown all else.
    /// </summary>
    private static double OfColumns(RowStore sample)
    {
        double[] values = sample.ToArray();
        double OfColumn(int column)
        {
            double[] own = [.. Enumerable.Range(0, sample.Count).Select(row => values[row * sample.Columns + column])];
            double mean = own.Average();
            double deviation = Math.Sqrt(own.Average(value => (value - mean) * (value - mean)));
            return Resolution.VarianceAt(Math.Min(Resolution.StepOf(own), 2 * deviation));
        }

        return Enumerable.Range(0, sample.Columns).Sum(OfColumn);
    }

    /// <summary>Takes for the step the median distance to the nearest other row, which is 0 for a row that has no copy.</summary>
    private static double OfCopies(RowStore sample)
    {
        ulong[] hashes = [.. Enumerable.Range(0, sample.Count).Select(sample.Hash)];
        Dictionary<ulong, int> copies = new(hashes.CountBy(hash => hash));
        int[] copied = [.. Enumerable.Range(0, sample.Count).Where(row => copies[hashes[row]] > 1)];
        int alone = sample.Count - copied.Length;
        if (alone > sample.Count / 2 || copies.Count == 1)
            return 0;

        double[] squares = new double[(sample.Count + 7) & -8];
        Action<int, double[]> measure = sample.SquaredDistancesAmongRows(squares.Length);
        double SquareToNearest(int row)
        {
            measure(row, squares);
            return Enumerable.Range(0, sample.Count).Where(other => hashes[other] != hashes[row]).Min(other => squares[other]);
        }

        return Resolution.VarianceAt(Math.Sqrt(copied.Select(SquareToNearest).Order().ElementAt(sample.Count / 2 - alone)));
    }
}
