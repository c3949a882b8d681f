<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="void"><Font ss:StrikeThrough="1"/></Style></Styles>
<Worksheet ss:Name="orders"><Table><Column ss:Index="5" ss:Hidden="1"/>
<Row><Cell><Data ss:Type="String">order</Data></Cell><Cell><Data ss:Type="String">product</Data></Cell><Cell><Data ss:Type="String">date</Data></Cell><Cell><Data ss:Type="String">demand (kg)</Data></Cell><Cell><Data ss:Type="String">old price</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">1</Data></Cell><Cell><Data ss:Type="String">Sacola 30x40</Data></Cell><Cell><Data ss:Type="String">2027-01-12</Data></Cell><Cell><Data ss:Type="String">100</Data></Cell><Cell><Data ss:Type="String">3</Data></Cell></Row>
<Row><Cell ss:StyleID="void"><Data ss:Type="String">3</Data></Cell><Cell ss:StyleID="void"><Data ss:Type="String">Saco lixo 50L</Data></Cell><Cell ss:StyleID="void"><Data ss:Type="String">2027-01-14</Data></Cell><Cell ss:StyleID="void"><Data ss:Type="String">9</Data></Cell><Cell ss:StyleID="void"><Data ss:Type="String">3</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">2</Data></Cell><Cell><Data ss:Type="String">Sacola 40x50</Data></Cell><Cell><Data ss:Type="String">2027-01-13</Data></Cell><Cell><Data ss:Type="String">150</Data></Cell><Cell><Data ss:Type="String">3</Data></Cell></Row>
</Table></Worksheet>
</Workbook>
