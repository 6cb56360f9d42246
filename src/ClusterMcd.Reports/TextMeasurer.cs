using OxyPlot;

namespace ClusterMcd.Reports;

/// <summary>
/// A generous estimate of text sizes. OxyPlot's own is narrower than what browsers draw, which clips legends and labels.
/// </summary>
internal sealed class TextMeasurer : ClippingRenderContext
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * (text ?? "").Sum(c => c < 0x2E80 ? 0.58 : 1), 1.1 * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => throw Draws();

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => throw Draws();

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment halign,
        VerticalAlignment valign,
        OxySize? maxSize
    ) => throw Draws();

    protected override void ResetClip() => throw Draws();

    protected override void SetClip(OxyRect clippingRectangle) => throw Draws();

    private static NotSupportedException Draws() => new("This context only measures.");
}
