namespace ClusterMcd.Optimization.Support;

/// <summary>Arithmetic on short vectors.</summary>
internal static class Dense
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    public static double Norm(ReadOnlySpan<double> vector) => Math.Sqrt(Dot(vector, vector));

    /// <summary>origin + factor · direction.</summary>
    public static double[] Step(ReadOnlySpan<double> origin, double factor, ReadOnlySpan<double> direction)
    {
        double[] sum = new double[origin.Length];
        for (int i = 0; i < sum.Length; i++)
            sum[i] = origin[i] + factor * direction[i];
        return sum;
    }

    public static double[] Scale(double factor, ReadOnlySpan<double> vector) => Step(new double[vector.Length], factor, vector);

    public static double[] Row(double[,] matrix, int row)
    {
        double[] values = new double[matrix.GetLength(1)];
        for (int column = 0; column < values.Length; column++)
            values[column] = matrix[row, column];
        return values;
    }
}
