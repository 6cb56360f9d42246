using OxyPlot;

namespace ClusterMcd.Reports;

/// <summary>
/// Okabe and Ito's colors, which stay apart under the common kinds of color blindness. Shapes repeat the distinction.
/// </summary>
internal static class Palette
{
    private static readonly OxyColor[] Colors = Array.ConvertAll(
        ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#3B3B3B", "#B8A800"],
        OxyColor.Parse
    );
    private static readonly MarkerType[] Shapes = [MarkerType.Circle, MarkerType.Triangle, MarkerType.Square, MarkerType.Diamond];

    public static OxyColor Muted { get; } = OxyColor.Parse("#666666");

    public static OxyColor Color(int style) => Colors[style % Colors.Length];

    public static MarkerType Shape(int style) => Shapes[(style + style / Colors.Length) % Shapes.Length];

    public static string Hex(int style) => $"#{Color(style).R:x2}{Color(style).G:x2}{Color(style).B:x2}";

    /// <summary>
    /// A style for each cluster. When colors must repeat, each cluster takes the one whose nearest use is farthest away.
    /// </summary>
    public static int[] Assign(IReadOnlyList<DataPoint> positions)
    {
        int[] styles = new int[positions.Count];
        for (int cluster = 0; cluster < styles.Length; cluster++)
        {
            double[] nearest = [.. Colors.Select(_ => double.PositiveInfinity)];
            for (int earlier = Math.Max(0, cluster - 2000); earlier < cluster; earlier++)
            {
                DataVector apart = positions[cluster] - positions[earlier];
                nearest[styles[earlier]] = Math.Min(nearest[styles[earlier]], apart.LengthSquared);
            }

            styles[cluster] = Array.IndexOf(nearest, nearest.Max());
        }

        return styles;
    }
}
