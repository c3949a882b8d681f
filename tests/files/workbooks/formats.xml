<?xml version="1.0"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles>
<Style ss:ID="code"><NumberFormat ss:Format="0000"/></Style>
<Style ss:ID="t"><NumberFormat ss:Format="0.00&quot; t&quot;"/></Style>
</Styles>
<Worksheet ss:Name="Bags"><Table>
<Row ss:Index="2"><Cell ss:Index="2"><Data ss:Type="String">Product</Data></Cell><Cell><Data ss:Type="String">Rate (kg/h)</Data></Cell><Cell><Data ss:Type="String">Demand (kg)</Data></Cell><Cell><Data ss:Type="String">Outlet limit (kg)</Data></Cell><Cell><Data ss:Type="String">Stock limit (kg)</Data></Cell></Row>
<Row ss:Hidden="1"><Cell ss:Index="2"><Data ss:Type="Number">18</Data></Cell><Cell><Data ss:Type="Number">9</Data></Cell></Row>
<Row><Cell ss:Index="2" ss:StyleID="code"><Data ss:Type="Number">17</Data></Cell><Cell><Data ss:Type="Number">1,5</Data></Cell><Cell ss:Formula="=2-2"><Data ss:Type="Number">0</Data></Cell><Cell ss:StyleID="t"><Data ss:Type="Number">0.25</Data></Cell><Cell ss:MergeDown="1"><Data ss:Type="Number">40</Data></Cell></Row>
<Row><Cell ss:Index="2" ss:StyleID="code"><Data ss:Type="Number">19</Data></Cell><Cell><Data ss:Type="Number">2</Data></Cell><Cell><Data ss:Type="Number">10</Data></Cell><Cell><Data ss:Type="Number">30</Data></Cell></Row>
</Table></Worksheet>
</Workbook>
