namespace ClusterMcd.Optimization.Support;

/// <summary>Finds the units of variables from the rows in which they occur, by geometric scaling.</summary>
internal static class Equilibration
{
    private const int Sweeps = 20;

    /// <summary>
    /// For each variable, the typical size of its coefficients once each row is scaled to a typical size of 1. A variable that
    /// occurs in no row gets 1.
    /// </summary>
    public static double[] ColumnSizes(IEnumerable<Sparse> rows, int dimension)
    {
        (int Column, double Log)[][] logs = [.. rows.Select(Logarithms).Where(row => row.Length > 1)];
        double[] sizes = new double[dimension];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            double[] sums = new double[dimension];
            int[] counts = new int[dimension];
            foreach ((int Column, double Log)[] row in logs)
            {
                double rowSize = row.Average(entry => entry.Log - sizes[entry.Column]);
                foreach ((int column, double log) in row)
                {
                    sums[column] += log - rowSize;
                    counts[column]++;
                }
            }

            for (int i = 0; i < dimension; i++)
                sizes[i] = sums[i] / Math.Max(1, counts[i]);
        }

        return Array.ConvertAll(sizes, Math.Exp);
    }

    private static (int Column, double Log)[] Logarithms(Sparse row) =>
        [
            .. row.Indices.Zip(row.Values)
                .Where(entry => double.IsNormal(entry.Second))
                .Select(entry => (entry.First, Math.Log(Math.Abs(entry.Second)))),
        ];
}
